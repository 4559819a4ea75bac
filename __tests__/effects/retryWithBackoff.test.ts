import { cloneableGenerator } from '@redux-saga/testing-utils';
import { retryWithBackoff } from 'entity-saga/effects';
import { END } from 'redux-saga';
import { call, delay } from 'redux-saga/effects';
import { runEffect, runOnStore } from '../support/sagaStore.js';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

function failingTimes(failures) {
  const fn = jest.fn(async (value) => {
    if (fn.mock.calls.length <= failures) throw `failure ${fn.mock.calls.length}`;
    return value;
  });
  return fn;
}

it('returns, waits or gives up after each attempt, step by step', () => {
  const fn = () => {};
  const policy = { times: 1, delayMs: () => 70, shouldRetry: (error) => error !== 'fatal' };
  const { payload } = retryWithBackoff(policy, fn, 'id');
  const saga = cloneableGenerator(payload.fn)(...payload.args);

  expect(saga.next().value).toEqual(call(fn, 'id'));
  expect(saga.clone().next('answer')).toEqual({ done: true, value: 'answer' });
  expect(() => saga.clone().throw('fatal')).toThrow('fatal');
  expect(saga.throw('first').value).toEqual(delay(70));
  expect(saga.next().value).toEqual(call(fn, 'id'));
  expect(() => saga.throw('second')).toThrow('second');
});

it('gives the first success through yield*', async () => {
  const fn = failingTimes(1);
  const { task } = runOnStore(function* () {
    return yield* retryWithBackoff({}, fn, 'answer');
  });
  await jest.runAllTimersAsync();
  expect([task.result(), fn.mock.calls.length]).toEqual(['answer', 2]);
});

it.each([
  [{}, 3],
  [{ times: 0 }, 1],
  [{ times: 4 }, 5],
])('with %j, throws the error of attempt %i', async (policy, attempts) => {
  const { errors } = runEffect(retryWithBackoff(policy, failingTimes(Infinity)));
  await jest.runAllTimersAsync();
  expect(errors).toEqual([`failure ${attempts}`]);
});

it('waits longer each time, up to maxMs', async () => {
  const random = jest.spyOn(Math, 'random').mockReturnValue(0);
  const start = Date.now();
  const times = [];
  runEffect(
    retryWithBackoff({ times: 3, baseMs: 100, maxMs: 300 }, () => {
      times.push(Date.now() - start);
      throw 'broken';
    }),
  );
  await jest.runAllTimersAsync();
  random.mockRestore();
  expect(times).toEqual([0, 50, 150, 300]);
});

it('tells shouldRetry the error and the attempt', async () => {
  const shouldRetry = jest.fn((_error, attempt) => attempt < 2);
  const { errors } = runEffect(retryWithBackoff({ times: 9, shouldRetry }, failingTimes(9)));
  await jest.runAllTimersAsync();
  expect(shouldRetry.mock.calls.flat()).toEqual(['failure 1', 1, 'failure 2', 2]);
  expect(errors).toEqual(['failure 2']);
});

it('leaves no timer when cancelled during a wait', async () => {
  const { task } = runEffect(retryWithBackoff({}, failingTimes(9)));
  await jest.advanceTimersByTimeAsync(1);
  expect(jest.getTimerCount()).toBe(1);
  task.cancel();
  expect(jest.getTimerCount()).toBe(0);
});

it('goes on after END', async () => {
  const { task, dispatch } = runEffect(retryWithBackoff({}, failingTimes(2), 'answer'));
  dispatch(END);
  await jest.runAllTimersAsync();
  expect(task.result()).toBe('answer');
});

it.each([
  [3, 'policy to be an object, got 3'],
  [{ times: -1 }, 'times to be a number, 0 or more, got -1'],
  [{ baseMs: '1s' }, 'baseMs to be a number, 0 or more, got string'],
  [{ maxMs: NaN }, 'maxMs to be a number, 0 or more, got NaN'],
  [{ delayMs: 100 }, 'delayMs to be a function, got 100'],
  [{ shouldRetry: true }, 'shouldRetry to be a function, got boolean'],
])('refuses the policy %p', (policy, message) => {
  expect(() => retryWithBackoff(policy, () => {})).toThrow(`retryWithBackoff: expected ${message}`);
});

it('refuses a missing function', () => {
  expect(() => retryWithBackoff({})).toThrow('expected fn to be a function, got undefined');
});
