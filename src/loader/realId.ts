import { removedError } from '../cache/errors.js';
import { rowKeyOf } from '../cache/tables.js';
import { fromPlainError } from '../protocol/errors.js';
import { isId, isTempId, type Id } from '../protocol/ids.js';
import { isPlain, type Row } from '../protocol/json.js';
import { get } from '../table/table.js';
import type { Lane } from './lane.js';

/** The id in a row or an input, where it can be told. */
export function idIn(lane: Lane, record: unknown): unknown {
  try {
    return isPlain(record) ? lane.model.idOf(record) : undefined;
  } catch {
    // An `idAttribute` function may need a nested record, or a field that only the server fills in.
    return undefined;
  }
}

/** A stored row's id in the server's own type, where the row still tells it. */
export function typedId(lane: Lane, key: string, row: Row | undefined): Id {
  const id = idIn(lane, row);
  return isId(id) && '' + id === key ? id : key;
}

/** The id that the server gave to the record created under `tempId`. */
export function realId(lane: Lane, tempId: string): Id {
  const tables = lane.tables();
  const key = rowKeyOf(tables, tempId);
  if (isTempId(key)) throw fromPlainError(removedError(lane.name));
  return typedId(lane, key, get(tables.rows, key)?.row);
}
