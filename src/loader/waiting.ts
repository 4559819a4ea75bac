import { call, fork, put, type StrictEffect } from 'redux-saga/effects';
import type { Action, Awaitable } from '../protocol/actions.js';
import { kindOf } from '../protocol/json.js';
import { probe } from './host.js';
import { Hold } from './job.js';
import type { Saga } from './saga.js';
import { dispatchFor, expectClaim, withTicket, type Dispatcher } from './tickets.js';

function assertAction(who: string, action: unknown): asserts action is Action {
  if (typeof (action as Action | undefined)?.type !== 'string' || typeof action !== 'object') {
    throw new TypeError(`${who}: expected a request or a write action, but got ${kindOf(action)}.`);
  }
}

/** Dispatches a request or a write, and gives its data, cache hit or not. Rejects with its error. */
export function dispatchAndWait<Result>(
  store: Dispatcher,
  action: Awaitable<Result>,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    assertAction('dispatchAndWait', action);
    dispatchFor(store, action, { resolve, reject });
  });
}

/** The twin of `dispatchAndWait` for sagas: `const post = yield* putAndWait(request)`. */
export function* putAndWait<Result>(
  action: Awaitable<Result>,
): Generator<StrictEffect, Result, unknown> {
  assertAction('putAndWait', action);
  let ticketed!: Action<unknown>;
  const answer = new Promise(
    (resolve, reject) => (ticketed = withTicket(action, { resolve, reject })),
  );
  // This saga may be cancelled before it gets to wait.
  answer.catch(() => {});
  try {
    yield put(ticketed);
  } finally {
    expectClaim(ticketed);
  }
  return (yield call(() => answer)) as Result;
}

/** Wraps an app saga so that `settle` waits for it, and `drain` holds END back while it runs. */
export function tracked<Args extends unknown[]>(
  worker: (...args: Args) => unknown,
): (...args: Args) => Generator<unknown, unknown, unknown> {
  return function* (...args: Args): Saga<unknown> {
    let hold: Hold | undefined;
    let isRunning = true;
    try {
      // Forked, so that the worker is not kept from its first `take` while the probe is queued.
      yield fork(probe, (engine) => {
        if (isRunning) hold = new Hold(engine, `tracked(${worker.name})`);
      });
      return yield call(worker as (...args: unknown[]) => unknown, ...args);
    } finally {
      isRunning = false;
      hold?.finish();
    }
  };
}
