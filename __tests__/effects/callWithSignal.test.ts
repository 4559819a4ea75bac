import { callWithSignal } from 'entity-saga/effects';
import { END } from 'redux-saga';
import { race, take } from 'redux-saga/effects';
import { runEffect, runOnStore } from '../support/sagaStore.js';

const hang = () => jest.fn(() => new Promise(() => {}));

it('passes the signal last, gives the result and does not abort', async () => {
  const fn = jest.fn(async (a, b) => a + b);
  await expect(runEffect(callWithSignal(fn, 1, 2)).task.toPromise()).resolves.toBe(3);
  expect(fn).toHaveBeenCalledWith(1, 2, expect.any(AbortSignal));
  expect(fn.mock.calls[0][2].aborted).toBe(false);
});

it('works with yield*, and with a saga', () => {
  const { task, dispatch } = runOnStore(function* () {
    return yield* callWithSignal(function* () {
      return (yield take('answer')).value;
    });
  });
  dispatch({ type: 'answer', value: 42 });
  expect(task.result()).toBe(42);
});

it('throws into the caller and does not abort', async () => {
  const fn = jest.fn(() => Promise.reject('broken'));
  await expect(runEffect(callWithSignal(fn)).task.toPromise()).rejects.toBe('broken');
  expect(fn.mock.calls[0][0].aborted).toBe(false);
});

it('aborts when cancelled, and swallows the rejection that follows', async () => {
  const fn = jest.fn(
    (signal) => new Promise((_, reject) => signal.addEventListener('abort', reject)),
  );
  const { task, errors } = runEffect(callWithSignal(fn));
  task.cancel();
  await new Promise(setImmediate);
  expect([fn.mock.calls[0][0].aborted, errors]).toEqual([true, []]);
});

it('aborts when it loses a race', () => {
  const fn = hang();
  runEffect(race([callWithSignal(fn), take('stop')])).dispatch({ type: 'stop' });
  expect(fn.mock.calls[0][0].aborted).toBe(true);
});

it('goes on after END', () => {
  const fn = hang();
  const { dispatch, task } = runEffect(callWithSignal(fn));
  dispatch(END);
  expect([fn.mock.calls[0][0].aborted, task.isRunning()]).toEqual([false, true]);
});

it('makes a new signal each time the effect runs', () => {
  const fn = hang();
  const effect = callWithSignal(fn);
  runEffect(effect).task.cancel();
  runEffect(effect);
  expect(fn.mock.calls.map(([signal]) => signal.aborted)).toEqual([true, false]);
});

it('compares by value, for tests that step through a saga', () => {
  const fn = hang();
  expect(callWithSignal(fn, 1)).toEqual(callWithSignal(fn, 1));
  expect(callWithSignal(fn, 1)).not.toEqual(callWithSignal(fn, 2));
});

it('refuses a promise in place of a function', () => {
  expect(() => callWithSignal(Promise.resolve())).toThrow(
    'callWithSignal: expected fn to be a function, got object',
  );
});
