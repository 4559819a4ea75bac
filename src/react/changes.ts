import { tablesOf } from '../cache/slice.js';
import { getQuery, type Tables } from '../cache/tables.js';
import type { Model } from '../normalize/model.js';
import { recordKey } from '../protocol/target.js';
import { diff } from '../table/table.js';

/** The listeners on one resource, by request key, and the tables that they last heard of. */
export interface Group {
  readonly listeners: Map<string, Set<() => void>>;
  /** Lists, aliases: requests whose rows are not under their own key. */
  readonly indirect: Set<string>;
  seen: Tables[];
}

export const aliasIn = (tables: Tables, key: string): boolean =>
  getQuery(tables, key)?.alias !== undefined;

/** A resource's own tables, then those of its relations. */
export const tablesShownBy = (model: Model, state: unknown): Tables[] =>
  [model, ...model.reach()].map((each) => tablesOf(each, state));

const rowsDiffer = (a: Tables, b: Tables): boolean => a.rows !== b.rows || a.pending !== b.pending;

/** The request keys whose results may have changed. */
export function touchedKeys(
  { listeners, indirect, seen }: Group,
  before: Tables[],
): Iterable<string> {
  const [old, now] = [before[0]!, seen[0]!];
  const keys = new Set<string>();
  if (old !== now) {
    const touch = (key: string): unknown => listeners.has(key) && keys.add(key);
    const touchRow = (key: string): unknown => touch(recordKey(key));
    diff(old.flights, now.flights, touch);
    diff(old.lists, now.lists, touch);
    diff(old.lookups, now.lookups, (key) => touch(key) && aliasIn(now, key) && indirect.add(key));
    diff(old.rows, now.rows, touchRow);
    diff(old.pending, now.pending, touchRow);
    if (rowsDiffer(old, now)) indirect.forEach(touch);
  }
  // Which records hold a changed relation is not tracked, so all of them look again.
  return seen.some((tables, i) => i && rowsDiffer(tables, before[i]!)) ? listeners.keys() : keys;
}
