import fc from 'fast-check';
import type { Operation, Schema } from '../../support/documents.js';
import type { Chance } from './chance.js';
import { extremeMoment, extremeNumber, hostileJson, hostileText, nearly } from './hostile.js';

const LONGEST_MADE = 70_000;

/** Real values, by the name of the field or parameter that takes them. */
export type Hints = Record<string, () => unknown>;

/** Makes values that fit a schema, stand at or just past its bounds, or ignore it. */
export class SchemaValues {
  constructor(
    private readonly chance: Chance,
    private readonly resolve: Operation['resolve'],
    private readonly hints: Hints,
  ) {}

  /** `model` is a value that is known to fit, of which parts are kept. */
  make(given: Schema = {}, name = '', model?: unknown): unknown {
    const { chance } = this;
    const schema = this.#flatten(given);
    const types = [schema.type ?? (schema.properties ? 'object' : 'string')].flat();
    const type = chance.pick(chance.odds(0.8) ? types.slice(0, 1) : types);
    const isSpoilt = chance.spoils();
    if (isSpoilt && chance.odds(0.25)) return hostileJson(chance);
    const choices = schema.enum ?? ('const' in schema ? [schema.const] : undefined);
    if (choices) return choices.includes(model) && chance.odds(0.5) ? model : chance.pick(choices);
    if (Object.hasOwn(this.hints, name) && !isSpoilt) {
      const hinted = this.hints[name]?.();
      return type === 'array' ? [hinted].flat() : hinted;
    }
    if (type === 'object') return this.#object(schema, model);
    if (type === 'array') {
      const item = () => this.make(schema.items, `${name}[]`, Array.isArray(model) ? chance.pick(model) : undefined);
      return isSpoilt ? Array(chance.pick([0, schema.maxItems ?? 200])).fill(item()) : chance.some(2, item);
    }
    if (model !== undefined && !isSpoilt && chance.odds(0.7)) return model;
    if (type === 'null') return null;
    if (type === 'boolean') return chance.odds(0.5);
    if (type === 'string') return isSpoilt ? this.#oddText(schema) : this.#text(schema);
    const { minimum = 0, maximum = Number.MAX_SAFE_INTEGER } = schema;
    if (isSpoilt) return chance.pick([minimum, minimum - 1, maximum, maximum, maximum + 1, extremeNumber(chance)]);
    return Math.min(maximum, Math.max(minimum, 1 + chance.below(3)));
  }

  #flatten(given: Schema): Schema {
    const { allOf = [], oneOf, anyOf = oneOf, ...own } = this.resolve(given);
    const parts = [...allOf, ...(anyOf ? [this.chance.pick(anyOf)] : [])].map((part) => this.#flatten(part));
    const all = [own, ...parts];
    const properties = all.flatMap((part) => Object.entries(part.properties ?? {}));
    return Object.assign({}, ...all, {
      properties: properties.length > 0 ? Object.fromEntries(properties) : undefined,
      required: all.flatMap((part) => part.required ?? []),
    });
  }

  #object({ properties, required = [], additionalProperties }: Schema, model: unknown): unknown {
    const { chance } = this;
    const known = new Map(Object.entries(model ?? {}));
    if (!properties) {
      const key = chance.spoils()
        ? hostileText(chance)
        : (chance.pick([...known.keys()]) ?? String(this.hints.field?.()));
      return {
        [key]: this.make(typeof additionalProperties === 'object' ? additionalProperties : {}, '', known.get(key)),
      };
    }
    const share = (name: string) => (required.includes(name) ? 1 - chance.spite / 5 : known.has(name) ? 0.8 : 0.2);
    const sent = Object.entries(properties).filter(([name]) => chance.odds(share(name)));
    return Object.fromEntries(sent.map(([name, schema]) => [name, this.make(schema, name, known.get(name))]));
  }

  #text({ format, pattern, minLength = 0, maxLength }: Schema): string {
    const day = `202${this.chance.pick([5, 6, 9])}-03-0${1 + this.chance.below(9)}`;
    if (format === 'date-time') return `${day}T10:30:00Z`;
    const plain = `w${this.chance.below(1e6)}`.padEnd(minLength, 'x').slice(0, maxLength);
    if (format === 'date') return day;
    if (!pattern) return plain;
    const expression = new RegExp(pattern);
    return [plain, day].find((text) => expression.test(text)) ?? this.chance.draw(fc.stringMatching(expression));
  }

  #oddText(schema: Schema): string {
    const { chance } = this;
    if (/date|\\d\\d-/.test(`${schema.format}${schema.pattern}`) && chance.odds(0.7)) return extremeMoment(chance);
    return chance.oneOf(
      () => hostileText(chance),
      () => nearly(chance, this.#text(schema)),
      () =>
        chance.pick(['a', '😀']).repeat(Math.min(schema.maxLength ?? 3000, LONGEST_MADE) + Number(chance.odds(0.3))),
    );
  }
}
