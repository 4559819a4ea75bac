import type { CallEffect } from 'redux-saga/effects';

/** A call effect that also works with `yield*`, which gives its result a type. */
export type Delegable<Result> = CallEffect<Result> & {
  [Symbol.iterator](): Generator<CallEffect<Result>, Result, unknown>;
};

export function delegable<Result>(effect: CallEffect<unknown>): Delegable<Result> {
  // Not enumerable, so that two equal effects still compare as equal in a test.
  return Object.defineProperty({ ...effect }, Symbol.iterator, {
    *value(): Generator<unknown, unknown> {
      return yield effect;
    },
  }) as Delegable<Result>;
}
