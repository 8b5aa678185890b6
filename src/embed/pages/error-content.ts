import type { Problem } from '../../../generated/api/types.gen.js';
import { redact } from '../../http/logger.js';
import { html } from '../../site/pages/html.js';
import type { Content } from './page.js';

export function errorContent({ title, status, detail, code, request_id }: Problem): Content {
  const body = html`<main class="error">
<h1>This report cannot be shown</h1>
<p>${redact(detail)}</p>
<p class="note">${status} ${code} · request ${request_id}</p>
</main>`;
  return { title, body };
}
