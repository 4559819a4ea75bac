import { channel } from 'redux-saga';
import { call, fork, take, type ActionPattern, type ForkEffect } from 'redux-saga/effects';
import type { Action, LooseAction, Source, Steps, Taken } from './types.js';

const FORKS_PER_SHIFT = 256;

/**
 * Forks a watcher that yields whatever effect `onAction` returns. The effect must not block, or
 * actions are missed meanwhile.
 *
 * redux-saga removes a finished fork from its parent in O(children), so the take loop works in
 * shifts, each the parent of a few hundred workers. Shifts are siblings: a chain of them would grow
 * for as long as the watcher lives.
 */
export function watch<S extends Source, A extends Action = LooseAction>(
  source: S,
  onAction: (action: Taken<S, A>) => unknown,
): ForkEffect<void> {
  const takeAction = take(source as ActionPattern);

  return fork(function* watcher(): Steps {
    const handOvers = channel<true>();

    function* shift(): Steps<Taken<S, A>> {
      let forks = 0;
      try {
        while (forks < FORKS_PER_SHIFT) {
          const effect = onAction(yield takeAction);
          if (effect) {
            yield effect as ForkEffect;
            forks++;
          }
        }
        // A `put` would be queued behind other actions, and nobody would be taking them.
        yield call(handOvers.put, true);
      } finally {
        // Cut short, as by END: no shift follows.
        if (forks < FORKS_PER_SHIFT) handOvers.close();
      }
    }

    for (;;) {
      yield fork(shift);
      yield take(handOvers);
    }
  });
}
