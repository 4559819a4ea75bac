import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';

const VISITORS = 200;
let folder;
let outcome;

// The program must exit by itself: one that has to be killed fails every test here.
beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), 'entity-saga-'));
  const outfile = join(folder, 'program.cjs');
  await build({
    entryPoints: [join(__dirname, 'manyVisitors.tsx')],
    tsconfig: join(__dirname, '../../tsconfig.json'),
    bundle: true,
    platform: 'node',
    outfile,
  });
  const { stdout, stderr } = await promisify(execFile)(
    process.execPath,
    ['--expose-gc', outfile, String(VISITORS)],
    { timeout: 90_000 },
  );
  outcome = { ...JSON.parse(stdout), stderr };
}, 120_000);

afterAll(() => rmSync(folder, { recursive: true, force: true }));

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
