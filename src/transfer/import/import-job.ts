import type { JobKind } from '../../jobs/job-kind.js';

export function importJob(_services: object): JobKind {
  return {
    name: 'import',
    scopes: ['tables', 'write'],
    run: () => Promise.reject(new Error('Imports are not built.')),
  };
}
