import { weakMapMemoize } from 'reselect';
import type { Model } from '../normalize/model.js';
import type { RequestError } from '../protocol/errors.js';
import { isTempId, type Id } from '../protocol/ids.js';
import type { Row } from '../protocol/json.js';
import { recordKey } from '../protocol/target.js';
import { get } from '../table/table.js';
import { removedError } from './errors.js';
import { fillOne } from './fill.js';
import { statusOf, type EntityResult } from './results.js';
import { tablesOf } from './slice.js';
import { isBeingRemoved, shownCell } from './tables.js';

// The data comes last, so each record costs one weak entry, and no store's data is held.
export const recordResult = weakMapMemoize(
  (isFetching: boolean, error: RequestError | undefined, data: Row | undefined) =>
    ({ data, status: statusOf(!!data, isFetching, error), isFetching, error }) as EntityResult<Row>,
);

/** A record's data and error, without the cost of a stable result. */
export function readRecord(
  model: Model,
  state: unknown,
  id: Id,
): { data?: Row; error?: RequestError } {
  const tables = tablesOf(model, state);
  const query = tables.lookups.size ? get(tables.lookups, recordKey(id)) : undefined;
  const key = query?.alias ?? '' + id;
  const cell = shownCell(tables, key);
  const isGone = !cell && (isTempId(id) || isBeingRemoved(tables, key));
  return {
    data: fillOne(model, state, cell),
    error: isGone ? removedError(model.name) : query?.error,
  };
}

export function selectRecord(model: Model, state: unknown, id: Id): EntityResult<Row> {
  const { data, error } = readRecord(model, state, id);
  return recordResult(!!get(tablesOf(model, state).flights, recordKey(id)), error, data);
}
