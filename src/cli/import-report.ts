import type { ImportResult, ImportSheet } from '../../generated/api/types.gen.js';
import { grouped } from '../problems/wording.js';
import { stringifyJson } from '../values/json.js';
import { alignedRows, plural } from './output.js';

/** An import's result, for a person. */
export function importReport(result: ImportResult): string {
  const { dry_run, sheets, errors, error_count } = result;
  const sections = dry_run ? sheets.map(preview) : [];
  if (errors.length > 0) {
    const lines = errors.map(({ sheet, row, message }) => [sheet, `row ${row}`, message]);
    const shown = error_count > errors.length ? `, of which the first ${errors.length} are` : '';
    sections.push(`${plural(error_count, 'error')}${shown}:\n${alignedRows(lines, '  ')}`);
  }
  const counted = ['rows', 'created', 'updated', 'unchanged', 'rejected'] as const;
  const counts = sheets.map((sheet) => [sheet.name, sheet.resource, ...counted.map((name) => grouped(sheet[name]))]);
  sections.push(alignedRows([['sheet', 'resource', ...counted], ...counts]));
  if (dry_run) sections.push('This was a dry run. Nothing was written.');
  return sections.join('\n\n');
}

function preview({ name, resource, after, match, mapping, settled, first_rows }: ImportSheet, index: number): string {
  const how = Object.entries(settled).filter(([, value]) => value !== undefined);
  const columns = mapping.flatMap(({ column }) => column ?? []);
  const cell = (value: unknown) =>
    typeof value === 'string' ? value : value === undefined ? '' : stringifyJson(value);
  const rows = first_rows.map(({ row, record }) => [String(row), ...columns.map((column) => cell(record[column]))]);
  const facts = [
    ['read as', how.map(([option, value]) => `${option} ${JSON.stringify(value)}`).join(', ')],
    ['after', after.join(', ')],
    ['matched on', match.join(', ')],
  ].filter(([, text]) => text !== '');
  const arrows = mapping.map(({ header, column }) => [header, '->', column ?? '(left out)']);
  const title = alignedRows([[`${index + 1}. ${name} -> ${resource}`]]);
  const tables = [facts, arrows, [['row', ...columns], ...rows]].map((table) => alignedRows(table, '  '));
  return `${title}\n${tables.join('\n\n')}`;
}
