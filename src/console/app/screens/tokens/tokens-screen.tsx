import { Page } from '../../parts/page.js';

export default function TokensScreen() {
  return <Page title="Tokens" />;
}
