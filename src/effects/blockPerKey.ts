import { fork, type ForkEffect } from 'redux-saga/effects';
import type { Action, LooseAction, Source, Steps, Taken } from './types.js';
import { watch } from './watch.js';

/**
 * The core of `takeOneAndBlockBy`. The worker's steps run in the task that holds the key, so a
 * worker that forks nothing can be given as it is, which saves a task for each action.
 */
export function blockPerKey<S extends Source, A extends Action = LooseAction>(
  source: S,
  keyOf: (action: Taken<S, A>) => unknown,
  steps: (action: Taken<S, A>) => Iterable<unknown, unknown, unknown>,
): ForkEffect<void> {
  return fork(function* blocker(): Steps {
    const busy = new Set<unknown>();

    function* runAndRelease(key: unknown, action: Taken<S, A>): Generator<unknown, void, unknown> {
      busy.add(key);
      try {
        yield* steps(action);
      } finally {
        busy.delete(key);
      }
    }

    yield watch<S, A>(source, (action) => {
      const key = keyOf(action);
      return busy.has(key) ? undefined : fork(runAndRelease, key, action);
    });
  });
}
