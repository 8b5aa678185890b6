import { Page } from '../../parts/page.js';

export default function DataScreen() {
  return <Page title="Data" />;
}
