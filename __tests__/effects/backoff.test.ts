import { backoffMs } from '../../src/effects/backoff.js';

afterEach(() => jest.restoreAllMocks());

function waits(policy, random, attempts) {
  jest.spyOn(Math, 'random').mockReturnValue(random);
  return attempts.map((attempt) => backoffMs(policy, attempt, 'broken'));
}

it('doubles from 250 ms up to 30 s by default', () => {
  expect(waits({}, 1, [1, 2, 3, 8, 5000])).toEqual([250, 500, 1000, 30_000, 30_000]);
});

it('jitters down to half, at the cap too', () => {
  expect(waits({ baseMs: 100, maxMs: 300 }, 0, [1, 2, 3, 4])).toEqual([50, 100, 150, 150]);
});

it('never waits with a base of 0', () => {
  expect(waits({ baseMs: 0 }, 1, [1, 5000])).toEqual([0, 0]);
});

it('takes the answer of delayMs with no jitter or cap', () => {
  const delayMs = jest.fn((attempt) => attempt * 40_000);
  expect(waits({ delayMs }, 0, [1, 2])).toEqual([40_000, 80_000]);
  expect(delayMs).toHaveBeenLastCalledWith(2, 'broken');
});

it.each([
  [-5, 0],
  [NaN, 0],
  [undefined, 0],
  [Infinity, 2 ** 31 - 1],
])('turns a delayMs of %p into a wait that a timer can hold', (answer, wait) => {
  expect(backoffMs({ delayMs: () => answer }, 1, 'broken')).toBe(wait);
});
