import { describe, expect, test } from 'vitest';
import { readDocuments } from '../../scripts/support/documents.js';
import { BASELINES } from './baselines.js';
import { breakingChanges } from './breaking-changes.js';

const today = readDocuments();

test.each(BASELINES)('the documents still offer all that $version did', ({ read }) => {
  expect(breakingChanges(JSON.parse(read('documents.json')), today)).toEqual([]);
});

describe('a changed copy of a document', () => {
  function breaksAfter(change) {
    const data = structuredClone(today['data.json']);
    const batch = data.paths['/batch'].post;
    const body = batch.requestBody.content['application/json'].schema;
    change({ ...data.components, paths: data.paths, batch, body });
    return breakingChanges({ data: today['data.json'] }, { data });
  }
  const set = Object.assign;

  test.each([
    ['GET /api/v1/tables: the operation is removed', ({ paths }) => delete paths['/tables']],
    ['its id, which names', ({ batch }) => set(batch, { operationId: 'batch' })],
    ['the parameter Idempotency-Key is removed', ({ batch }) => delete batch.parameters],
    ['format: the value csv is removed', ({ parameters }) => parameters.ListFormat.schema.enum.shift()],
    ['200.data.status: the value', ({ schemas }) => (schemas.JobStatus ?? schemas.Job.properties.status).enum.pop()],
    ['the status 200 is removed', ({ batch }) => delete batch.responses[200]],
    ['body as application/json is removed', ({ batch }) => delete batch.requestBody.content['application/json']],
    ['body.atomic is removed', ({ body }) => delete body.properties.atomic],
    ['400.detail is removed', ({ schemas }) => delete schemas.Problem.properties.detail],
    ['400.code may now be missing', ({ schemas }) => set(schemas.Problem, { required: [] })],
    [
      '400.detail can newly be null',
      ({ schemas }) => set(schemas.Problem.properties.detail, { type: ['string', 'null'] }),
    ],
    ['body.atomic is newly required', ({ body }) => body.required.push('atomic')],
    ['the parameter page is newly required', ({ parameters }) => set(parameters.Page, { required: true })],
    [
      'the parameter why is newly required',
      ({ batch }) => batch.parameters.push({ name: 'why', in: 'query', required: true }),
    ],
    ['a body is newly required', ({ paths }) => set(paths['/tables'].get, { requestBody: { required: true } })],
    ['admin is newly required', ({ batch }) => set(batch, { 'x-access': { scopes: ['admin'] } })],
    ['per_page is narrowed by maximum', ({ parameters }) => set(parameters.PerPage.schema, { maximum: 999 })],
    ['per_page has another default', ({ parameters }) => set(parameters.PerPage.schema, { default: 20 })],
    ['body.operations is narrowed by minItems', ({ body }) => set(body.properties.operations, { minItems: 2 })],
    ['filter[] is narrowed by maxLength', ({ parameters }) => set(parameters.Filter.schema.items, { maxLength: 99 })],
    ['sort is narrowed by pattern', ({ parameters }) => set(parameters.Sort.schema, { pattern: '^a' })],
    ['sort is narrowed by enum', ({ parameters }) => set(parameters.Sort.schema, { enum: ['id'] })],
    ['id is narrowed: it takes no string', ({ parameters }) => set(parameters.Id.schema, { type: 'integer' })],
    [
      'body is narrowed: it takes no array',
      ({ paths }) => paths['/mcp'].post.requestBody.content['application/json'].schema.oneOf.pop(),
    ],
  ])('fails with "%s"', (expected, change) => {
    expect(breaksAfter(change)).toContainEqual(expect.stringContaining(expected));
  });

  test('passes when it only adds and widens', () => {
    const breaks = breaksAfter(({ paths, batch, body, parameters, schemas }) => {
      paths['/new'] = { post: batch };
      batch.parameters.push({ name: 'why', in: 'query' });
      body.properties.atomic = { oneOf: [body.properties.atomic, { type: 'null' }] };
      body.properties.note = { type: 'string' };
      parameters.ListFormat.schema.enum.push('pdf');
      parameters.PerPage.schema.maximum++;
      schemas.Problem.properties.hint = { type: 'string' };
      schemas.Problem.required.push('hint');
    });
    expect(breaks).toEqual([]);
  });
});
