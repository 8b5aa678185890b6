import { Page } from '../../parts/page.js';

export default function TenantsScreen() {
  return <Page title="Tenants" />;
}
