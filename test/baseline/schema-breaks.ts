const EVERY_TYPE = ['object', 'array', 'string', 'number', 'boolean', 'null'];
const LOWER_BOUNDS = ['minimum', 'exclusiveMinimum', 'minLength', 'minItems', 'minProperties'];
const UPPER_BOUNDS = ['maximum', 'exclusiveMaximum', 'maxLength', 'maxItems', 'maxProperties'];
/** Whether a change to one of these lets less through cannot be worked out, so any but removing it counts. */
const RULES = ['pattern', 'format', 'uniqueItems', 'multipleOf', 'propertyNames', 'not', 'if', 'then', 'else'];

/** An input must take all that it took. An output must keep its fields and enum values, and gain no type. */
export function schemaBreaks(before, after, at, sides, open = []) {
  if (before === undefined && after === undefined) return [];
  // A schema can hold itself.
  if (before?.$ref && open.includes(before.$ref)) return [];
  const [olds, nows] = [shapesOf(before, sides.resolveBefore), shapesOf(after, sides.resolveAfter)];
  const covers = (wide, narrow) => wide.type === narrow.type || (wide.type === 'number' && narrow.type === 'integer');
  const inner = (old, now, step) => schemaBreaks(old, now, at + step, sides, [...open, before?.$ref]);
  const gained = sides.isInput ? [] : nows.filter((now) => !olds.some((old) => covers(old, now)));
  return [
    ...gained.map(({ type }) => `${at} can newly be ${type}`),
    ...olds.flatMap((old) => {
      const tries = nows
        .filter((now) => covers(now, old))
        .map((now) => [...shapeBreaks(old, now, at, sides.isInput, inner)]);
      return (
        tries.sort((a, b) => a.length - b.length)[0] ??
        (sides.isInput ? [`${at} is narrowed: it takes no ${old.type}`] : [])
      );
    }),
  ];
}

function* shapeBreaks(old, now, at, isInput, inner) {
  for (const value of old.enum ?? [])
    if (now.enum?.includes(value) === false) yield `${at}: the value ${value} is removed`;
  if (old.type === 'array') yield* inner(old.items, now.items, '[]');
  if (old.type === 'object') {
    for (const [name, schema] of Object.entries(old.properties)) {
      if (name in now.properties) yield* inner(schema, now.properties[name], `.${name}`);
      else yield `${at}.${name} is removed`;
    }
    const [more, fewer, what] = isInput ? [now, old, 'is newly required'] : [old, now, 'may now be missing'];
    for (const name of more.required) if (!fewer.required.includes(name)) yield `${at}.${name} ${what}`;
    if (old.additionalProperties !== false && (isInput || typeof old.additionalProperties === 'object'))
      yield* inner(old.additionalProperties, now.additionalProperties, '.*');
  }
  if (!isInput) return;
  const narrowed = [
    ...(now.enum && !old.enum ? ['enum'] : []),
    ...LOWER_BOUNDS.filter((key) => now[key] > (old[key] ?? -Infinity)),
    ...UPPER_BOUNDS.filter((key) => now[key] < (old[key] ?? Infinity)),
    ...RULES.filter((key) => now[key] && JSON.stringify(now[key]) !== JSON.stringify(old[key])),
  ];
  for (const key of narrowed) yield `${at} is narrowed by ${key}`;
  if ('default' in old && JSON.stringify(old.default) !== JSON.stringify(now.default))
    yield `${at} has another default`;
}

/** A schema as plain alternatives of one type each. */
function shapesOf(schema, resolve) {
  if (schema === false) return [];
  return alternatives(typeof schema === 'object' ? schema : {}, resolve).flatMap((shape) =>
    [shape.type ?? EVERY_TYPE].flat().map((type) => ({ ...shape, type })),
  );
}

function alternatives(schema, resolve) {
  const { allOf = [], oneOf, anyOf = oneOf, ...own } = resolve(schema);
  let shapes = [{ properties: {}, required: [], ...own, ...('const' in own && { enum: [own.const] }) }];
  for (const choices of [...allOf.map((part) => [part]), ...(anyOf ? [anyOf] : [])]) {
    const others = choices.flatMap((choice) => alternatives(choice, resolve));
    shapes = shapes.flatMap((shape) => others.map((other) => both(shape, other)));
  }
  return shapes;
}

function both(one, other) {
  const properties = { ...one.properties };
  for (const [name, schema] of Object.entries(other.properties))
    properties[name] = name in properties ? { allOf: [properties[name], schema] } : schema;
  return { ...one, ...other, properties, required: [...one.required, ...other.required] };
}
