import { Page } from '../../parts/page.js';

export default function ReportsScreen() {
  return <Page title="Reports" />;
}
