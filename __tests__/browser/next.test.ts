import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import { launchChromium } from '../support/browser.js';
import { checkout, run } from '../support/consumer.js';

const source = join(checkout, 'examples/next');
const SET_UP_MS = 600_000;

let app: string;
let server: ChildProcess | undefined;
let origin: string;
let browser: Browser;

const installLibrary = () => run(app, 'node', 'scripts/install-library.mjs', checkout);

/** Starts the built app on a port that the system picks, and gives its origin. */
function start() {
  const args = ['node_modules/next/dist/bin/next', 'start', '--hostname=127.0.0.1', '--port=0'];
  const env = { ...process.env, NODE_ENV: 'production', NEXT_TELEMETRY_DISABLED: '1' };
  const child = (server = spawn(process.execPath, args, { cwd: app, env }));
  return new Promise<string>((resolve, reject) => {
    let output = '';
    const read = (chunk: Buffer) => {
      output += chunk;
      const address = /http:\/\/127\.0\.0\.1:\d+/.exec(output);
      if (address && output.includes('Ready')) resolve(address[0]);
    };
    child.stdout.on('data', read);
    child.stderr.on('data', read);
    child.on('error', reject).on('exit', () => reject(new Error(`next start ended:\n${output}`)));
  });
}

async function stop() {
  if (server?.kill('SIGKILL')) await once(server, 'exit');
  server = undefined;
}

beforeAll(async () => {
  // Outside the checkout, whose node_modules would make up for a missing dependency.
  app = mkdtempSync(join(tmpdir(), 'entity-saga-next-'));
  const generated = ['node_modules', '.next', 'next-env.d.ts'];
  cpSync(source, app, { recursive: true, filter: (path) => !generated.includes(basename(path)) });
  run(app, 'npm', 'ci', '--include=dev', '--prefer-offline', '--no-audit', '--no-fund');
  installLibrary();
  // jest's NODE_ENV of 'test' must not reach the build.
  run(app, 'env', 'NODE_ENV=production', 'npm', 'run', 'build');
  origin = await start();
  browser = await launchChromium();
}, SET_UP_MS);

afterEach(() => Promise.all(browser?.contexts().map((context) => context.close()) ?? []));

afterAll(async () => {
  await browser?.close();
  await stop();
  rmSync(app, { recursive: true, force: true });
});

/** Opens a page in a new profile, and records what it logs and requests. */
async function visit(path: string, { javaScriptEnabled = true } = {}) {
  const context = await browser.newContext({ javaScriptEnabled });
  const page = await context.newPage();
  const seen = { problems: [] as string[], apiCalls: [] as string[], documents: 0 };
  page.on('pageerror', (error) => seen.problems.push(error.message));
  page.on('console', (message) => {
    if (['error', 'warning'].includes(message.type())) seen.problems.push(message.text());
  });
  page.on('request', (request) => {
    const url = new URL(request.url());
    if (url.origin !== origin) seen.problems.push(`requested ${url}`);
    if (url.pathname.startsWith('/api/')) seen.apiCalls.push(url.pathname + url.search);
    if (request.isNavigationRequest()) seen.documents++;
  });
  // Mutation records hold even a placeholder that was replaced before it could be painted.
  await page.addInitScript(() => {
    new MutationObserver((records) => {
      const nodes = records.flatMap(({ addedNodes }) => [...addedNodes]);
      const isPlaceholder = (node: Node) =>
        node instanceof Element && node.matches('[role=status], :has([role=status])');
      if (nodes.some(isPlaceholder)) console.error('A loading placeholder was rendered.');
    }).observe(document, { childList: true, subtree: true });
  });
  const response = await page.goto(origin + path);
  return { page, seen, status: response?.status() };
}

/** Waits until React owns the page and has run its effects, which is when a hook would fetch. */
async function hydrated(page: Page) {
  await page.waitForFunction(() =>
    Object.keys(document.querySelector('article button') ?? {}).some((key) =>
      key.startsWith('__reactProps'),
    ),
  );
  await page.evaluate(() => new Promise((resolve) => requestIdleCallback(resolve)));
}

/**
 * Makes the page call the API, and waits for the answer. Any call begun earlier has been recorded
 * by then, so "no other call" needs no sleep.
 */
async function fetchAgain(page: Page) {
  const answered = page.waitForResponse(/\/api\/posts\/\d+$/);
  await page.getByRole('button', { name: 'Fetch again' }).click();
  await answered;
  await page.locator('button[aria-busy=false]').waitFor();
}

const heading = (page: Page, name: string) => page.getByRole('heading', { name }).waitFor();

async function follow(page: Page, title: string) {
  await page.getByRole('link', { name: title }).click();
  await heading(page, title);
}

async function expectPost(page: Page, id: number, title: string, author: string) {
  expect(await page.locator('h1').innerText()).toBe(title);
  expect(await page.locator('.byline').innerText()).toBe(`By ${author}`);
  expect(await page.locator('section p').allInnerTexts()).toEqual([
    `Reader 1 Comment 1 on post ${id}.`,
    `Reader 2 Comment 2 on post ${id}.`,
  ]);
}

describe.each(['/pages-router', '/app-router'])('%s', (route) => {
  test('shows a post, its author and its comments with JavaScript off', async () => {
    const { page, status } = await visit(`${route}/1`, { javaScriptEnabled: false });
    expect(status).toBe(200);
    await expectPost(page, 1, 'Notes on batching', 'Author 1');

    await follow(page, 'Notes on caching');
    await expectPost(page, 2, 'Notes on caching', 'Author 2');
  });

  test('hydrates with no error, no warning and no API call', async () => {
    const { page, seen } = await visit(`${route}/1`);
    await hydrated(page);
    await expectPost(page, 1, 'Notes on batching', 'Author 1');
    expect(seen.apiCalls).toEqual([]);

    await fetchAgain(page);
    expect(seen).toEqual({ problems: [], apiCalls: ['/api/posts/1'], documents: 1 });
  });

  test('has the data in the first render after a link or Back, and fetches nothing', async () => {
    const { page, seen } = await visit(`${route}/1`);
    await hydrated(page);
    await follow(page, 'Notes on caching');
    await expectPost(page, 2, 'Notes on caching', 'Author 2');
    await follow(page, 'Notes on draining');
    await expectPost(page, 3, 'Notes on draining', 'Author 3');
    await page.goBack();
    await heading(page, 'Notes on caching');
    await expectPost(page, 2, 'Notes on caching', 'Author 2');
    expect(seen.apiCalls).toEqual([]);

    await fetchAgain(page);
    expect(seen).toEqual({ problems: [], apiCalls: ['/api/posts/2'], documents: 1 });
  });

  test('keeps markup in a title as text', async () => {
    const { page, seen } = await visit(`${route}/6`);
    await hydrated(page);
    await expectPost(page, 6, 'Notes on </script> tags', 'Author 3');
    expect(seen.problems).toEqual([]);
  });

  test.each(['999', 'not-a-number'])('answers 404 for the post %s', async (id) => {
    const { page, status } = await visit(`${route}/${id}`);
    expect(status).toBe(404);
    await heading(page, 'Not found');
  });

  test('shows "Not found" after a link to a missing post', async () => {
    const { page, seen } = await visit(`${route}/1`);
    await hydrated(page);
    await page.getByRole('link', { name: 'A post that does not exist' }).click();
    await heading(page, 'Not found');
    expect(seen.apiCalls).toEqual([]);
  });
});

describe('installing the packed library', () => {
  test('leaves it, and any registry host, out of the lockfile', () => {
    const lockfile = readFileSync(join(app, 'package-lock.json'), 'utf8');
    expect(lockfile).toBe(readFileSync(join(source, 'package-lock.json'), 'utf8'));
    expect(lockfile).not.toMatch(/"resolved"|node_modules\/entity-saga/);
  });

  // Last, since it removes the build.
  test(
    'replaces an installed copy of the same version, and what was built from it',
    async () => {
      await stop();
      const entry = join(app, 'node_modules/entity-saga/dist/esm/src/index.js');
      writeFileSync(entry, '// an older pack');
      installLibrary();
      expect(readFileSync(entry, 'utf8')).toContain('createEntitySaga');
      expect(existsSync(join(app, '.next'))).toBe(false);
    },
    SET_UP_MS,
  );
});
