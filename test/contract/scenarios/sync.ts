import { SHOP } from '../../support/shop.js';
import { commonCallers } from '../support/callers.js';

export const sql = SHOP;

export const callers = {
  ...commonCallers,
  async 'an admin who has activated sync'(rowgate) {
    const admin = await rowgate.clientWith({ scopes: ['*'] });
    await admin.post('/api/admin/v1/modules/sync/activate');
    return admin.token;
  },
  'a token with no scope that helps': async (rowgate) => (await rowgate.clientWith({ scopes: ['views'] })).token,
};

const type = { record_type: 'customer' };
const entity = (body) => ({ path: type, body });
const mapping = (field_id) => ({ body: { ...type, field_id, field_type: 'string' } });
const field = { path: { ...type, field_id: 'name' } };
const link = (record_id, local_id) => ({ path: { ...type, record_id }, body: local_id && { local_id } });
const entry = (id, body) => ({ path: { id }, body });
const event = (eventId, name) => ({
  eventId,
  recordType: 'customer',
  recordId: 'a',
  eventType: 'update',
  source: 'erp',
  timestamp: '2026-03-09T14:29:58Z',
  changes: { name },
});

const asAdmin = [
  ['saveSyncEntity', 200, entity({ resource: 'customer' })],
  ['saveSyncEntity', 422, entity({ resource: 'note' })],
  ['listSyncEntities', 200],
  ['saveSyncMapping', 201, mapping('name')],
  ['saveSyncMapping', 422, mapping('nothing')],
  ['saveSyncEntity', 409, entity({ resource: 'invoice' })],
  ['listSyncMappings', 200, { path: type }],
  ['saveSyncLink', 200, link('a', 1)],
  ['saveSyncLink', 409, link('b', 1)],
  ['saveSyncLink', 422, link('b', 99)],
  ['getSyncLink', 200, link('a')],
  ['getSyncLink', 404, link('b')],
  ['sendSyncEvents', 200, { body: event('1', 'Al') }],
  ['sendSyncEvents', 200, { body: [event('1', 'Al'), event('2', 5), {}] }],
  ['listSyncDeadLetters', 200, { query: { status: 'pending', per_page: 1 } }],
  ['getSyncDeadLetter', 200, entry(1)],
  ['getSyncDeadLetter', 404, entry(9)],
  ['retrySyncDeadLetter', 422, entry(1, {})],
  ['retrySyncDeadLetter', 200, entry(1, { payload: event('2', 'Five') })],
  ['retrySyncDeadLetter', 409, entry(1, {})],
  ['retrySyncDeadLetter', 404, entry(9, {})],
  ['dismissSyncDeadLetter', 200, entry(2)],
  ['dismissSyncDeadLetter', 409, entry(1)],
  ['dismissSyncDeadLetter', 404, entry(9)],
  ['deleteSyncLink', 200, link('a')],
  ['deleteSyncLink', 404, link('a')],
  ['deleteSyncMapping', 200, field],
  ['deleteSyncMapping', 404, field],
  ['deleteSyncEntity', 200, { path: type }],
  ['deleteSyncEntity', 404, { path: type }],
  ['saveSyncLink', 404, link('a', 1)],
];
const oneOfEach = asAdmin.filter(([id], index) => asAdmin.findIndex(([other]) => other === id) === index);

export const steps = [
  ...asAdmin.map(([id, status, input], index) => [
    id,
    status,
    input,
    index === 0 ? 'an admin who has activated sync' : 'an admin',
  ]),
  ...oneOfEach.flatMap(([id, , input]) => [
    [id, 401, input, 'an unknown token'],
    [id, 403, input, 'a token with no scope that helps'],
  ]),
];

export const invalidSteps = [
  ['listSyncDeadLetters', 400, { query: { status: 'lost' } }, 'an admin who has activated sync'],
];
