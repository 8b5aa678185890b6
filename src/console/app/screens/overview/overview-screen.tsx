import { Page } from '../../parts/page.js';

export default function OverviewScreen() {
  return <Page title="Overview" />;
}
