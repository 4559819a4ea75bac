import { call, fork, type ForkEffect } from 'redux-saga/effects';
import { checkFunction, checkWatcher } from './check.js';
import type { Action, LooseAction, Source, Steps, Taken, Worker } from './types.js';
import { watch } from './watch.js';

/** Runs a key's actions one after another, dropping none. Other keys run side by side. */
export function takeSerialBy<
  S extends Source,
  Args extends unknown[],
  A extends Action = LooseAction,
>(
  pattern: S,
  keyOf: (action: Taken<S, A>) => unknown,
  worker: Worker<Args, Taken<S, A>>,
  ...args: Args
): ForkEffect<void> {
  checkWatcher('takeSerialBy', pattern, worker);
  checkFunction('takeSerialBy', 'keyOf', keyOf);

  // A called worker that cancels itself would take the queue with it. A forked one does not.
  function* runAlone(action: Taken<S, A>): Steps {
    yield fork(worker, ...args, action);
  }

  return fork(function* serialPerKey(): Steps {
    const queues = new Map<unknown, Taken<S, A>[]>();

    function* runQueue(key: unknown, queue: Taken<S, A>[]): Steps {
      queues.set(key, queue);
      // Emptied in one go, because `shift` on a long array is O(length).
      while (queue.length) for (const action of queue.splice(0)) yield call(runAlone, action);
      queues.delete(key);
    }

    yield watch<S, A>(pattern, (action) => {
      const key = keyOf(action);
      const queue = queues.get(key);
      queue?.push(action);
      return queue ? undefined : fork(runQueue, key, [action]);
    });
  });
}
