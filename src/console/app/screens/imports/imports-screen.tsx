import { Page } from '../../parts/page.js';

export default function ImportsScreen() {
  return <Page title="Imports" />;
}
