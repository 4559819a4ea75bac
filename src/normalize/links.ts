import { isId, type Id } from '../protocol/ids.js';
import { isObject, type Row } from '../protocol/json.js';

/** Where a stored value refers to rows: a normalizr schema, reduced to what walking it needs. */
export type Link<To> =
  { to: To } | { each: Link<To> } | { fields: Fields<To> } | { union: Map<unknown, Link<To>> };

export type Fields<To> = readonly (readonly [name: string, link: Link<To>])[];

/** Gives what to put in a reference's place. `undefined` takes it out of its array. */
export type Resolve<To> = (to: To, id: Id) => unknown;

function mapValue<To>(value: unknown, link: Link<To>, resolve: Resolve<To>): unknown {
  if ('to' in link) return isId(value) ? resolve(link.to, value) : value;
  if (!isObject(value)) return value;
  if ('fields' in link) return mapReferences(value, link.fields, resolve);
  if ('union' in link) {
    const member = link.union.get(value.schema);
    const mapped = member ? mapValue(value.id, member, resolve) : value.id;
    return mapped === value.id ? value : mapped;
  }
  if (!Array.isArray(value)) {
    return mapReferences(
      value,
      Object.keys(value).map((key) => [key, link.each]),
      resolve,
    );
  }
  const items = value.map((item: unknown) => mapValue(item, link.each, resolve));
  if (items.every((item, i) => item === value[i])) return value;
  return items.includes(undefined) ? items.filter((item) => item !== undefined) : items;
}

/**
 * A row with each reference replaced, written `into` a copy of it. Without one, a row in which
 * nothing changes is returned itself.
 */
export function mapReferences<To>(
  row: Row,
  fields: Fields<To>,
  resolve: Resolve<To>,
  into?: Row,
): Row {
  for (const [name, link] of fields) {
    if (!Object.hasOwn(row, name)) continue;
    const mapped = mapValue(row[name], link, resolve);
    if (mapped !== undefined && mapped !== row[name]) (into ??= { ...row })[name] = mapped;
  }
  return into ?? row;
}
