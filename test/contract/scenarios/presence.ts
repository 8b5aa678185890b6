import { commonCallers, tokenWith } from '../support/callers.js';

export const sql =
  "CREATE TABLE note (id $id, title VARCHAR(40)); INSERT INTO note (id, title) VALUES (1, 'First'); CREATE TABLE keyless (body TEXT)";
export const callers = { ...commonCallers, 'a token for reports only': tokenWith({ scopes: ['views'] }) };

const note = (id) => ({ path: { resource: 'note', id } });
const refusals = (operation, input) => [
  [operation, 401, input, 'an unknown token'],
  [operation, 403, input, 'a token for reports only'],
];

export const steps = [
  ...['sendHeartbeat', 'listViewers'].flatMap((operation) => [
    [operation, 200, note('1')],
    [operation, 400, { path: { resource: 'keyless', id: '1' } }],
    [operation, 404, note('2')],
    ...refusals(operation, note('1')),
  ]),
  ['leaveRecord', 200, { query: { visit: 'tab-1' } }],
  ...refusals('leaveRecord', {}),
];

export const invalidSteps = [['leaveRecord', 400, { query: { tab: '1' } }]];
