import type { Call, Contestant } from './contestant.js';

const upTo = (count: number) => Array.from({ length: count }, (_, index) => index + 1);
const RATINGS = ['G', 'PG', 'PG-13', 'R', 'NC-17'];

/** Sakila's own keys are too short for the rows that a run adds. */
export const REVIEW_TABLE = `CREATE TABLE review (
  review_id INT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  film_id SMALLINT UNSIGNED NOT NULL,
  stars SMALLINT NOT NULL,
  body VARCHAR(200) NOT NULL,
  FOREIGN KEY (film_id) REFERENCES film (film_id)
)`;

export interface Workload {
  name: string;
  rowsInAnswer: number;
  /** Differs from one answer to the next, and need only be there. */
  newKey?: string;
  /** None for a server that cannot do it. */
  calls(contestant: Contestant): Call[];
  /** Rowgate's least rate, as a multiple of another's. */
  targets: Record<string, number>;
}

export const WORKLOADS: Workload[] = [
  {
    name: 'one row by key',
    rowsInAnswer: 1,
    calls: ({ film }) => upTo(1000).map(film),
    targets: { 'Platformatic DB': 1.25, Directus: 15 },
  },
  {
    name: '25 filtered rows',
    rowsInAnswer: 25,
    calls: ({ filmsRated }) => RATINGS.map(filmsRated),
    targets: { 'Platformatic DB': 1.5, floor: 0.7 },
  },
  {
    name: 'GraphQL list with a relation',
    rowsInAnswer: 25,
    calls: ({ citiesFrom }) => (citiesFrom ? upTo(50).map((step) => citiesFrom(step * 11)) : []),
    targets: { 'Platformatic DB': 1.5 },
  },
  {
    name: 'one insert',
    rowsInAnswer: 1,
    newKey: 'review_id',
    calls: ({ addReview }) =>
      upTo(50).map((step) => addReview({ film_id: step * 20, stars: 1 + (step % 5), body: `Seen ${step} times.` })),
    targets: { 'Platformatic DB': 1 },
  },
];
