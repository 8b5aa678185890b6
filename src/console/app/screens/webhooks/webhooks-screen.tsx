import { Page } from '../../parts/page.js';

export default function WebhooksScreen() {
  return <Page title="Webhooks" />;
}
