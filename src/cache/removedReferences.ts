import { mapReferences } from '../normalize/links.js';
import type { Model } from '../normalize/model.js';
import type { Snapshot } from './snapshot.js';
import { referenceKey } from './rows.js';
import type { Tables } from './tables.js';

/** A snapshot whose rows of `model` no longer refer to records removed since they were fetched. */
export function withoutRemovedReferences(
  tables: Tables,
  model: Model,
  snapshot: Snapshot,
  now: number,
): Snapshot {
  const slice = snapshot.slices[model.name];
  if (!tables.removals.length || !slice?.rows) return snapshot;
  const removals = new Map(tables.removals);
  const lead = Math.max(0, snapshot.madeAt - now);
  const rows = slice.rows.map(([key, at, fullAt, row]): (typeof slice.rows)[number] => [
    key,
    at,
    fullAt,
    mapReferences(row!, model.fields(), (to, id) =>
      (removals.get(referenceKey(to.name, id)) ?? -1) >= at - lead ? undefined : id,
    ),
  ]);
  return { ...snapshot, slices: { [model.name]: { ...slice, rows } } };
}
