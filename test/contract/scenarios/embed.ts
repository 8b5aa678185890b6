import { SHOP } from '../../support/shop.js';

export { commonCallers as callers } from '../support/callers.js';

export const sql = SHOP;

const report = (slug, visibility) => ({
  slug,
  visibility,
  title: 'Invoices',
  resource: 'invoice',
  columns: [{ name: 'invoices', aggregation: 'count' }],
});
export const settings = { reports: [report('open', 'public'), report('closed', 'published')] };

const page = (slug, query) => ({ path: { slug }, query });
const withToken = (fields) => async (rowgate) => page('closed', { token: (await rowgate.clientWith(fields)).token });
const asset = (file) => ({ path: { version: 'latest', file } });

export const steps = [
  ['showReport', 200, page('open', { type: 'kpi', theme: 'dark' })],
  ['showReport', 200, withToken({ type: 'embed', scopes: ['views'] })],
  ['showReport', 400, page('open', { type: 'pie' })],
  ['showReport', 401, page('closed', { token: 'dba_unknown' })],
  ['showReport', 403, withToken({ scopes: ['views'] })],
  ['showReport', 404, page('closed')],
  ['getEmbedAsset', 200, asset('embed.css')],
  ['getEmbedAsset', 200, asset('chart-config.js')],
  ['getEmbedAsset', 200, asset('licences.txt')],
  ['getEmbedAsset', 404, asset('nothing.js')],
].map((step) => [...step, 'a caller with no token']);
