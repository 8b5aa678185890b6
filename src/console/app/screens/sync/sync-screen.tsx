import { Page } from '../../parts/page.js';

export default function SyncScreen() {
  return <Page title="Sync" />;
}
