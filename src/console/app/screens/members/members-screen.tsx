import { Page } from '../../parts/page.js';

export default function MembersScreen() {
  return <Page title="Members" />;
}
