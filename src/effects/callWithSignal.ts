import { call, cancelled } from 'redux-saga/effects';
import { checkFunction } from './check.js';
import { delegable, type Delegable } from './delegable.js';
import type { Resolved, Steps, Worker } from './types.js';

function* abortOnCancel(fn: Worker<unknown[], unknown>, args: unknown[]): Steps<unknown, unknown> {
  const controller = new AbortController();
  try {
    return yield call(fn, ...args, controller.signal);
  } finally {
    if (yield cancelled()) controller.abort();
  }
}

/** Calls `fn(...args, signal)`, and aborts the signal if the task is cancelled meanwhile. */
export function callWithSignal<Args extends unknown[], Returned>(
  fn: Worker<Args, AbortSignal, Returned>,
  ...args: Args
): Delegable<Resolved<Returned>> {
  checkFunction('callWithSignal', 'fn', fn);
  return delegable(call(abortOnCancel, fn as Worker<unknown[], unknown>, args));
}
