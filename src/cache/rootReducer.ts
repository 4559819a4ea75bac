import { HYDRATE } from '../protocol/actions.js';
import { isRecord, type Row } from '../protocol/json.js';
import { hiddenIn, hide } from '../protocol/shared.js';
import { createReducer } from './reducer.js';
import { isSlice, type Root } from './slice.js';
import type { Snapshot } from './snapshot.js';
import { FORMAT } from './stored.js';
import type { Reducer, Tables } from './tables.js';

/**
 * Combines the slices of `reducers`, a map that may grow. A slice of a resource that is not
 * registered yet, preloaded or hydrated, is kept for it, and is reset with the rest.
 */
export function createRootReducer(reducers: ReadonlyMap<string, Reducer>): Reducer {
  const reduce: Reducer = (state = {}, action) => {
    const slices = state as Row;
    let next: Row | undefined = hiddenIn(state) === root ? undefined : { ...slices };
    const step = (reducer: Reducer, name: string): void => {
      const isPresent = Object.hasOwn(slices, name);
      const slice = reducer(isPresent ? slices[name] : undefined, action);
      // A computed key makes even `__proto__` an ordinary field.
      if (!isPresent) next = { ...(next ?? slices), [name]: slice };
      else if (slice !== slices[name]) (next ??= { ...slices })[name] = slice;
    };
    reducers.forEach(step);

    for (const name in slices) {
      if (reducers.has(name) || !isSlice(slices[name])) continue;
      step((hiddenIn(slices[name]) as Tables | undefined)?.reduce ?? createReducer(name), name);
    }
    const snapshot = action.type === HYDRATE ? (action.payload as Snapshot | undefined) : undefined;
    if (snapshot?.format === FORMAT && isRecord(snapshot.slices)) {
      for (const name of Object.keys(snapshot.slices)) {
        if (!reducers.has(name) && !Object.hasOwn(slices, name)) step(createReducer(name), name);
      }
    }
    return next ? hide(next, root) : state;
  };
  const root: Root = { reduce, has: (name) => reducers.has(name) };
  return reduce;
}
