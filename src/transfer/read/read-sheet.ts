import type { Resource } from '../../catalog/resource.js';
import { Evidence } from './evidence.js';
import { findHeader, type Layout } from './find-header.js';
import { type Grid, type GridRow, hasText, isBlank, textOf } from './grid.js';
import { unreadable } from './limits.js';
import { HeaderMapper } from './map-headers.js';
import { rowReader } from './read-row.js';
import type { Reading, ReadingOptions } from './sheet-source.js';

interface SheetContext {
  options: ReadingOptions;
  signal?: AbortSignal;
  /** It is its file's only sheet. */
  isAlone: boolean;
}

/** Finds the header, maps it, and looks through every row for what settles numbers and dates. */
export async function readSheet(grids: Grid[], resource: Resource, context: SheetContext): Promise<Reading> {
  const { options, signal, isAlone } = context;
  const mapper = new HeaderMapper(resource, options.mapping);
  const layout = await findHeader(grids, (header) => mapper.isKnown(header), options.header_row);
  const { grid, headerRow, headers } = layout;
  const columns = mapper.map(headers, isAlone);
  if (columns.length === 0 && !grid.keys) {
    throw unreadable('With header_row=0, give a mapping by position, such as {"1": "name", "2": "email"}.');
  }

  const { format, delimiter } = grid.settled;
  const evidence = new Evidence(columns, options, delimiter === ',' || grid.keys !== undefined);
  const width = (columns.at(-1)?.place ?? -1) + 1;
  let [rowCount, shortRows, hasBareEmpty] = [0, 0, false];
  for await (const batch of dataRows(layout, signal)) {
    for (const row of batch) {
      if (row.cells.length < width && ++shortRows === 1 && row.isUnended && rowCount > 0) {
        throw unreadable(
          `The file stops in row ${row.row}, after ${row.cells.length} of ${width} cells, so it seems cut short. ` +
            'If the row is whole, end it with a line break.',
        );
      }
      hasBareEmpty ||= layout.quotesFreely === true && row.cells.slice(0, width).includes(undefined);
      evidence.weigh(row);
      rowCount++;
    }
  }

  const spelling = evidence.settle();
  const readRow = rowReader(columns, {
    ...spelling,
    format,
    isPadded: layout.isPadded === true,
    quotesEverything: layout.quotesFreely === true && !hasBareEmpty,
  });
  return {
    mapping: columns.map(({ header, target }) => ({ header, column: target?.name ?? null })),
    settled: { ...grid.settled, ...spelling, ...(!grid.keys && { header_row: headerRow }) },
    rowCount,
    async *rows() {
      for await (const batch of dataRows(layout, signal)) yield batch.map(readRow);
    },
  };
}

async function* dataRows({ grid, headerRow, headers, quotesFreely }: Layout, signal?: AbortSignal) {
  const isEmpty = ({ cells }: GridRow) => (quotesFreely ? !cells.some(hasText) : cells.every(isBlank));
  // As where files were joined end to end.
  const repeatsHeader = ({ cells }: GridRow) =>
    headers.length > 1 && headers.every((header, place) => textOf(cells[place]).replace(/^\ufeff/, '') === header);
  for await (const batch of grid.rows()) {
    signal?.throwIfAborted();
    const rows = grid.keys ? batch : batch.filter((row) => row.row > headerRow && !isEmpty(row) && !repeatsHeader(row));
    if (rows.length > 0) yield rows;
  }
}
