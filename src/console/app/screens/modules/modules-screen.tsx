import { Page } from '../../parts/page.js';

export default function ModulesScreen() {
  return <Page title="Modules" />;
}
