import { call, fork, type ForkEffect } from 'redux-saga/effects';
import { checkFunction, checkWatcher } from './check.js';
import type { Action, LooseAction, Source, Steps, Taken, Worker } from './types.js';
import { watch } from './watch.js';

/**
 * Runs one worker at a time for each key, and drops that key's actions meanwhile. Other keys run
 * side by side. Keys are compared as a `Map` compares them.
 */
export function takeOneAndBlockBy<
  S extends Source,
  Args extends unknown[],
  A extends Action = LooseAction,
>(
  pattern: S,
  keyOf: (action: Taken<S, A>) => unknown,
  worker: Worker<Args, Taken<S, A>>,
  ...args: Args
): ForkEffect<void> {
  checkWatcher('takeOneAndBlockBy', pattern, worker);
  checkFunction('takeOneAndBlockBy', 'keyOf', keyOf);

  return fork(function* blockPerKey(): Steps {
    const busy = new Set<unknown>();

    function* runAndRelease(key: unknown, action: Taken<S, A>): Steps {
      busy.add(key);
      try {
        yield call(worker, ...args, action);
      } finally {
        busy.delete(key);
      }
    }

    yield watch<S, A>(pattern, (action) => {
      const key = keyOf(action);
      return busy.has(key) ? undefined : fork(runAndRelease, key, action);
    });
  });
}
