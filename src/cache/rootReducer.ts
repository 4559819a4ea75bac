import { HYDRATE, type Action } from '../protocol/actions.js';
import { isRecord, type Row } from '../protocol/json.js';
import { hiddenIn, hide } from '../protocol/shared.js';
import { createReducer } from './reducer.js';
import { isSlice, type Root } from './slice.js';
import type { Snapshot } from './snapshot.js';
import { FORMAT } from './stored.js';
import type { Reducer, Tables } from './tables.js';

/** Reduces one slice into `next`, which is `slices` itself until one has changed. */
function step(
  slices: Row,
  next: Row,
  name: string,
  reducer: Reducer,
  action: Action<unknown>,
): Row {
  // A computed key makes even `__proto__` an ordinary field.
  if (!Object.hasOwn(slices, name)) return { ...next, [name]: reducer(undefined, action) };
  const slice = reducer(slices[name], action);
  if (slice === slices[name]) return next;
  if (next === slices) next = { ...slices };
  next[name] = slice;
  return next;
}

/**
 * Combines the slices of `reducers`, a map that may grow. A slice of a resource that is not
 * registered yet, preloaded or hydrated, is kept for it, and is reset with the rest.
 */
export function createRootReducer(reducers: ReadonlyMap<string, Reducer>): Reducer {
  const reduce: Reducer = (state = {}, action) => {
    const slices = state as Row;
    let next = hiddenIn(state) === root ? slices : { ...slices };
    for (const [name, reducer] of reducers) next = step(slices, next, name, reducer, action);
    for (const name in slices) {
      if (reducers.has(name) || !isSlice(slices[name])) continue;
      const reducer = (hiddenIn(slices[name]) as Tables | undefined)?.reduce ?? createReducer(name);
      next = step(slices, next, name, reducer, action);
    }
    const snapshot = action.type === HYDRATE ? (action.payload as Snapshot | undefined) : undefined;
    if (snapshot?.format === FORMAT && isRecord(snapshot.slices)) {
      for (const name of Object.keys(snapshot.slices)) {
        if (!Object.hasOwn(next, name))
          next = step(slices, next, name, createReducer(name), action);
      }
    }
    return next === slices ? state : hide(next, root);
  };
  const root: Root = { reduce, has: (name) => reducers.has(name) };
  return reduce;
}
