import { removedError } from '../cache/errors.js';
import { rowKeyOf } from '../cache/tables.js';
import { fromPlainError } from '../protocol/errors.js';
import { isTempId, type Id } from '../protocol/ids.js';
import type { Row } from '../protocol/json.js';
import { get } from '../table/table.js';
import type { Lane } from './lane.js';

/** A stored row's id in the server's own type, where the row still tells it. */
export function typedId(lane: Lane, key: string, row: Row | undefined): Id {
  try {
    const id = row && lane.model.idOf(row);
    return '' + id === key ? (id as Id) : key;
  } catch {
    // An `idAttribute` function may need a relation that is only an id in the row.
    return key;
  }
}

/** The id that the server gave to the record created under `tempId`. */
export function realId(lane: Lane, tempId: string): Id {
  const tables = lane.tables();
  const key = rowKeyOf(tables, tempId);
  if (isTempId(key)) throw fromPlainError(removedError(lane.name));
  return typedId(lane, key, get(tables.rows, key)?.row);
}
