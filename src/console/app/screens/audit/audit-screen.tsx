import { Page } from '../../parts/page.js';

export default function AuditScreen() {
  return <Page title="Audit" />;
}
