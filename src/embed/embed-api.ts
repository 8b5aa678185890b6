import type { Caller } from '../access/caller.js';
import type { Api } from '../http/api.js';

export async function createEmbedApis(_services: object): Promise<Api<Caller>[]> {
  return [];
}
