import fc from 'fast-check';

const BLOCK = 1024;
const ANY_NUMBER = fc.noBias(fc.nat());

/** Seeded choices, for inputs whose later parts depend on their earlier ones. */
export class Chance {
  /** How likely each part of the present input is to be spoilt. */
  spite = 0;
  #numbers: number[] = [];

  constructor(private seed: number) {}

  below(limit: number): number {
    if (this.#numbers.length === 0) {
      this.#numbers = fc.sample(ANY_NUMBER, { seed: this.seed, numRuns: BLOCK });
      this.seed = this.#numbers.pop() ?? 0;
    }
    return (this.#numbers.pop() ?? 0) % Math.max(limit, 1);
  }

  /** Some inputs fit, some nearly fit, and some are hostile throughout. */
  nextInput(): void {
    this.spite = this.pick([0, 0, 0.04, 0.12, 0.4]);
  }

  odds = (share: number) => this.below(1000) < share * 1000;
  spoils = () => this.odds(this.spite);
  pick = <Item>(items: readonly Item[]) => items[this.below(items.length)] as Item;
  oneOf = <Item>(...makers: (() => Item)[]) => this.pick(makers)();
  some = <Item>(most: number, make: () => Item) => Array.from({ length: 1 + this.below(most) }, make);
  draw = <Item>(arbitrary: fc.Arbitrary<Item>) =>
    fc.sample(arbitrary, { seed: this.below(2 ** 31), numRuns: 1 })[0] as Item;
}
