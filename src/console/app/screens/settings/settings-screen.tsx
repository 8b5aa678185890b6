import { Page } from '../../parts/page.js';

export default function SettingsScreen() {
  return <Page title="Settings" />;
}
