import { CANCEL } from 'redux-saga';
import { call, race } from 'redux-saga/effects';
import type { FetchContext } from '../protocol/definition.js';
import { failure } from '../protocol/errors.js';
import { isObject } from '../protocol/json.js';
import type { Engine } from './engine.js';
import type { Saga } from './saga.js';

const isSaga = (value: unknown): value is Saga<unknown> =>
  isObject(value) && typeof value.next === 'function' && typeof value.throw === 'function';

function runSaga(engine: Engine, saga: Saga<unknown>, signal: AbortSignal): Promise<unknown> {
  return new Promise((resolve, reject) => {
    let answer: { value: unknown } | undefined;
    engine.start(function* (): Saga {
      try {
        yield race([
          call(function* (): Saga {
            answer = { value: yield* saga };
          }),
          new Promise((onAbort) => signal.addEventListener('abort', onAbort)),
        ]);
        if (answer) resolve(answer.value);
      } catch (error) {
        reject(error);
      } finally {
        // END ends a saga as a return would, and that must not pass for an answer.
        if (!answer)
          reject(failure('cancelled', 'A saga was cancelled, or met END, before it answered.'));
      }
    });
  });
}

/** Calls user code that may return a value or a promise, or be a saga. The canceller's signal stops it. */
export function invoke(
  engine: Engine,
  code: { run(ctx: FetchContext, now: number): unknown },
  ctx: FetchContext,
  canceller: { readonly signal: AbortSignal },
  now = 0,
): unknown {
  try {
    const result = code.run(ctx, now);
    if (isSaga(result)) return runSaga(engine, result, canceller.signal);
    const cancel = isObject(result) && result[CANCEL];
    if (typeof cancel === 'function') canceller.signal.addEventListener('abort', () => cancel());
    return result;
  } catch (error) {
    return Promise.reject(error);
  }
}
