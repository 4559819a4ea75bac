import { call, delay } from 'redux-saga/effects';
import { backoffMs, type Backoff } from './backoff.js';
import { checkFunction, checkNumber, checkObject } from './check.js';
import { delegable, type Delegable } from './delegable.js';
import type { Resolved, Steps } from './types.js';

/** The policy of `retryWithBackoff`. */
export interface RetryPolicy<E = unknown> extends Backoff<E> {
  /** Return false to give up on this error. Attempts count from 1. */
  shouldRetry?(error: E, attempt: number): boolean;
}

type Attempt = (...args: unknown[]) => unknown;

function* retry(policy: RetryPolicy, fn: Attempt, args: unknown[]): Steps<unknown, unknown> {
  const { times = 2 } = policy;
  for (let attempt = 1; ; attempt++) {
    try {
      return yield call(fn, ...args);
    } catch (error) {
      if (attempt > times || (policy.shouldRetry && !policy.shouldRetry(error, attempt))) {
        throw error;
      }
      yield delay(backoffMs(policy, attempt, error));
    }
  }
}

/** Calls `fn(...args)` until it succeeds, waiting longer each time, or throws its last error. */
export function retryWithBackoff<Args extends unknown[], Returned, E = unknown>(
  policy: RetryPolicy<E>,
  fn: (...args: Args) => Returned,
  ...args: Args
): Delegable<Resolved<Returned>> {
  const helper = 'retryWithBackoff';
  checkObject(helper, 'policy', policy);
  checkFunction(helper, 'fn', fn);
  for (const name of ['times', 'baseMs', 'maxMs'] as const) checkNumber(helper, name, policy[name]);
  for (const name of ['delayMs', 'shouldRetry'] as const) {
    if (policy[name] !== undefined) checkFunction(helper, name, policy[name]);
  }
  return delegable(call(retry, policy, fn as Attempt, args));
}
