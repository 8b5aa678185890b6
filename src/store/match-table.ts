import type { Knex } from 'knex';

export class MatchTable {
  constructor(readonly knex: Knex) {}
}
