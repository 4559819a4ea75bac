// Each workload sets a contender up, and gives `run`, which is timed, and `check`, which is not.
import assert from 'node:assert/strict';
import { createApi, idsOf, nestedPosts, PAGE } from '../data.mjs';

const load = (contender) => import(`../contenders/${contender}.mjs`);

export function assertLoaded(records, ids, calls, expectedCalls) {
  assert.deepEqual(
    records.map((record) => record.id),
    ids,
  );
  assert.equal(calls, expectedCalls);
}

async function inTurn(get, ids) {
  const records = [];
  for (const id of ids) records.push(await get(id));
  return records;
}

const byId = (ask) => async (contender, size) => {
  const api = createApi();
  const ids = idsOf('p', size);
  const { get, close } = (await load(contender)).client(api);
  return {
    run: () => ask(get, ids),
    check: (records) => assertLoaded(records, ids, api.calls, size),
    close,
  };
};

export const burst = byId((get, ids) => Promise.all(ids.map((id) => get(id))));

export const sequence = byId(inTurn);

const CACHED = 100;

export async function hits(contender, size) {
  const api = createApi();
  const cached = idsOf('p', CACHED);
  const ids = Array.from({ length: size }, (_, n) => cached[n % CACHED]);
  const { get, close } = (await load(contender)).client(api);
  await inTurn(get, cached);
  return {
    run: () => inTurn(get, ids),
    check: (records) => assertLoaded(records, ids, api.calls, CACHED),
    close,
  };
}

export async function pages(contender, size) {
  const api = createApi();
  const { page } = await load(contender);
  const count = (text, part) => text.split(part).length - 1;
  return {
    run: () => inTurn(page, new Array(size).fill(api)),
    check(snapshots) {
      assert.equal(api.calls, size * (1 + PAGE.authors + PAGE.posts));
      for (const snapshot of snapshots) {
        const found = ['A title', 'A name', 'A comment'].map((part) => count(snapshot, part));
        assert.deepEqual(found, [PAGE.posts, PAGE.authors, PAGE.comments]);
      }
    },
  };
}

export async function response(contender, size) {
  const posts = nestedPosts(size);
  const {
    load: run,
    toPosts = (result) => result,
    close,
  } = (await load(contender)).response(async () => posts);
  return { run, check: (result) => assert.deepEqual(toPosts(result), posts), close };
}
