import type { FindOptions, HandlerContext, JsonObject, WorkContext } from '../../extensions/module.js';

const DEFAULT_PER_PAGE = 25;

/** A member that is undefined is left out. */
export type Where = { [column: string]: JsonObject[string] | undefined };

/** One of the module's tables, with its rows typed. */
export class Table<Row extends { id: number }> {
  constructor(readonly name: string) {}

  async find({ tables }: WorkContext, where: Where, options?: FindOptions): Promise<Row[]> {
    return (await tables.find(this.name, defined(where), options)) as unknown as Row[];
  }

  async first(context: WorkContext, where: Where, options?: FindOptions): Promise<Row | undefined> {
    return (await this.find(context, where, { ...options, limit: 1 }))[0];
  }

  async byIds(context: WorkContext, ids: readonly (number | null)[]): Promise<Map<number, Row>> {
    const wanted = [...new Set(ids)].filter((id) => id !== null);
    const rows = wanted.length === 0 ? [] : await this.find(context, { id: { in: wanted } });
    return new Map(rows.map((row) => [row.id, row]));
  }

  count({ tables }: WorkContext, where: Where): Promise<number> {
    return tables.count(this.name, defined(where));
  }

  /** The answer to a list. */
  async page<Item>(
    context: HandlerContext,
    where: Where,
    { page = 1, per_page: perPage = DEFAULT_PER_PAGE, sort }: { page?: number; per_page?: number; sort: string },
    show: (rows: Row[]) => Item[] | Promise<Item[]>,
  ) {
    const rows = await this.find(context, where, { sort, limit: perPage, offset: (page - 1) * perPage });
    const total = await this.count(context, where);
    return { status: 200 as const, body: context.page(await show(rows), { page, perPage, total }) };
  }

  async create({ tables }: WorkContext, row: Partial<Row>): Promise<Row> {
    return (await tables.create(this.name, defined(row))) as unknown as Row;
  }

  /** Gives the row with the changes. It should have been read with a lock. */
  async update(context: WorkContext, row: Row, changes: Partial<Row>): Promise<Row> {
    await this.updateAll(context, { id: row.id }, changes);
    return { ...row, ...defined(changes) };
  }

  async updateAll({ tables }: WorkContext, where: JsonObject, changes: Partial<Row>): Promise<void> {
    if (Object.keys(defined(changes)).length > 0) await tables.update(this.name, where, defined(changes));
  }

  delete({ tables }: WorkContext, where: JsonObject): Promise<number> {
    return tables.delete(this.name, where);
  }
}

export function defined(fields: object): JsonObject {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));
}

export function containing(text: string | undefined, columns: readonly string[]): Where {
  return text ? { $or: columns.map((column) => ({ [column]: { contains: text } })) } : {};
}
