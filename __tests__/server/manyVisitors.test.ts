import { join } from 'node:path';
import { runProgram } from '../support/program.js';

const VISITORS = 200;
let outcome;

// The program must exit by itself: one that has to be killed fails every test here.
beforeAll(async () => {
  outcome = await runProgram(join(__dirname, 'manyVisitors.tsx'), [String(VISITORS)], 90_000);
}, 120_000);

it("gives each of 200 simultaneous visitors their own data, and nobody else's", () => {
  expect(outcome.pages).toHaveLength(VISITORS);
  outcome.pages.forEach((page, i) => {
    expect(page).toContain(`<h1>visitor-${i}</h1><p>for visitor-${i}</p>`);
    expect(page.match(/visitor-\d+/g)).toEqual(Array(4).fill(`visitor-${i}`));
  });
  expect(outcome).toMatchObject({ apiCalls: 2 * VISITORS, stderr: '' });
});

it('aborts the API call of a visitor who disconnects', () => {
  expect(outcome.isLeaverAborted).toBe(true);
});

it('keeps no store alive, though its data lasts 24 hours', () => {
  expect(outcome.statesAlive).toBe(0);
});
