import { configureStore } from '@reduxjs/toolkit';
import { combineEntitySagas, createEntitySaga, dehydrate, hydrate } from 'entity-saga';
import { resetEntities } from 'entity-saga';
import { createTestStore, flush, httpError, manualFetcher } from 'entity-saga/testing';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

const viaJson = (value) => JSON.parse(JSON.stringify(value));
const version = (v, id = 1) => ({ id, v });
const api = { current: manualFetcher() };
const ask = (...args) => api.current(...args);
const posts = createEntitySaga({
  name: 'posts',
  retry: false,
  fetchOne: ask,
  fetchList: ask,
  create: ask,
  update: ask,
  remove: ask,
});
const { request, requestList, update, create, remove, invalidate } = posts.actions;
beforeEach(() => void (api.current = manualFetcher()));

/** A store whose every load takes 10 ms of the fake clock. */
function side(options) {
  const store = createTestStore([posts], options);
  const self = {
    ...store,
    async load(action, answer) {
      store.dispatch(action);
      await jest.advanceTimersByTimeAsync(10);
      await api.current.pending.at(-1)[answer instanceof Error ? 'reject' : 'resolve'](answer);
      return self;
    },
    /** Whether a request goes to the API. */
    async fetches(action) {
      const before = api.current.calls.length;
      store.dispatch(action);
      await flush();
      return api.current.calls.length > before;
    },
    snapshot: () => viaJson(dehydrate(store.getState().entities)),
    take: (snapshot) => (store.dispatch(hydrate(snapshot)), self),
    one: (id = 1) => posts.selectors.one(store.getState(), id),
    list: () => posts.selectors.list(store.getState()),
    ids: () => store.getState().entities.posts.all_ids,
  };
  return self;
}
const snapshotWith = async (action, answer) => (await side().load(action, answer)).snapshot();

describe('dehydrate', () => {
  it('gives plain JSON, as Next.js props must be', async () => {
    const server = side();
    await server.load(requestList({ tag: undefined }), [
      { id: 1, at: new Date(0), gone: undefined, tags: [undefined] },
    ]);
    await server.load(request(2), httpError(500));
    const snapshot = dehydrate(server.getState().entities);
    expect(snapshot).toStrictEqual(viaJson(snapshot));
    expect(snapshot.format).toBe(1);
    expect(side().take(snapshot).one(2).error.status).toBe(500);
  });

  it('leaves out pending writes and what is in flight', async () => {
    const server = await side().load(requestList(), [version(1), version(1, 2)]);
    [update(1, { v: 2 }), remove(2), create({}, { lists: [{}] }), request(3)].forEach(
      server.dispatch,
    );
    const client = side().take(server.snapshot());
    expect(client.list().data).toEqual([version(1), version(1, 2)]);
    expect(client.one(3).status).toBe('idle');
    expect(client.entities.selectors.pendingCount(client.getState())).toBe(0);
  });

  it.each([
    ['the whole state', () => side().getState()],
    ['one slice', () => side().getState().entities.posts],
    ['undefined', () => undefined],
  ])('refuses %s', (_, given) => {
    expect(() => dehydrate(given())).toThrow(/dehydrate: expected state.entities/);
  });
});

describe('hydrate', () => {
  it('adds to what is there, and its data needs no fetch', async () => {
    const client = await side().load(request('a'), { id: 'a' });
    client.take(await snapshotWith(request('b'), { id: 'b' }));
    expect(client.ids()).toEqual(['a', 'b']);
    expect(await client.fetches(request('b'))).toBe(false);
  });

  it('keeps a refetched v2 when v1 comes again, in the same snapshot or another', async () => {
    const server = await side().load(request(1), version(1));
    const first = server.snapshot();
    const client = await side()
      .take(first)
      .load(request(1, { force: true }), version(2));
    const before = client.getState();
    expect(client.take(first).getState()).toBe(before);
    expect(client.take(server.snapshot()).one().data).toEqual(version(2));
  });

  it('lets the newer win for each record and list', async () => {
    const [client, server] = [side(), side()];
    await client.load(requestList(), [version('old', 1)]);
    await server.load(requestList(), [version('new', 2), version('new', 1)]);
    const snapshot = server.snapshot();
    await client.load(request(2), version('newest', 2));
    expect(client.take(snapshot).list().data).toEqual([version('newest', 2), version('new', 1)]);
    await client.load(requestList({}, { force: true }), []);
    expect(client.take(server.snapshot()).list().data).toEqual([]);
  });

  it('lets the newer win between a failure and a success', async () => {
    const failed = await snapshotWith(request(1), httpError(500));
    const loaded = await snapshotWith(request(1), version(1));
    const failedAgain = await snapshotWith(request(1), httpError(503));
    expect(side().take(failed).take(loaded).one().status).toBe('success');
    expect(side().take(loaded).take(failed).one().status).toBe('success');
    const both = { data: version(1), error: { status: 503 } };
    expect(side().take(loaded).take(failedAgain).one()).toMatchObject(both);
    expect(side().take(failedAgain).take(loaded).one()).toMatchObject(both);
  });

  it("keeps a list's rows under a newer failure, whichever snapshot comes first", async () => {
    const loaded = await snapshotWith(requestList(), [version(1)]);
    const failed = await snapshotWith(requestList(), httpError(500));
    const both = { status: 'failure', ids: ['1'] };
    expect(side().take(loaded).take(failed).list()).toMatchObject(both);
    expect(side().take(failed).take(loaded).list()).toMatchObject(both);
  });

  it("keeps the newer rows of a list under a snapshot's still newer failure", async () => {
    const server = await side().load(requestList(), [version(1)]);
    const client = await side().load(requestList(), [version(1, 2)]);
    await server.load(requestList({}, { force: true }), httpError(500));
    expect(client.take(server.snapshot()).list()).toMatchObject({ status: 'failure', ids: ['2'] });
  });

  it('is not overwritten by a read that began before its data was loaded', async () => {
    const client = side();
    await client.fetches(request(1));
    client.take(await snapshotWith(request(1), version('new')));
    await api.current.resolve(version('old'));
    expect(client.one()).toMatchObject({ data: version('new'), isFetching: false });
  });

  it('leaves a pending edit on show', async () => {
    const client = await side().load(request(1), version(1));
    client.dispatch(update(1, { note: 'mine' }));
    client.take(await snapshotWith(request(1), version(2)));
    expect(client.one().data).toEqual({ ...version(2), note: 'mine' });
  });

  it('undoes neither a later removal nor a later invalidation', async () => {
    const server = await side().load(requestList(), [version(1), version(1, 2)]);
    const client = await side().take(server.snapshot()).load(remove(2));
    client.dispatch(invalidate(1));
    expect(client.take(server.snapshot()).list().ids).toEqual(['1']);
    expect(client.ids()).toEqual(['1']);
    expect(await client.fetches(request(1))).toBe(true);
  });

  it('does not bring back a removed record under its alias as a fresh answer', async () => {
    const snapshot = await snapshotWith(request('latest'), version(1));
    const client = (await side().load(remove(1))).take(snapshot);
    expect(client.one('latest').data).toBeUndefined();
    expect(await client.fetches(request('latest'))).toBe(true);
  });

  it('applies once, also across a reset and a stored state', async () => {
    const snapshot = await snapshotWith(request(1), version(1));
    const client = side().take(snapshot);
    client.dispatch(resetEntities());
    expect(client.take(snapshot).ids()).toEqual([]);
    const restored = side({ preloadedState: viaJson(client.getState()) });
    expect(restored.take(snapshot).ids()).toEqual([]);
  });

  it('counts a snapshot from the future as made on arrival, with the age of its data', async () => {
    const now = Date.now();
    jest.setSystemTime(now + 3_600_000);
    const server = await side().load(request(1), version(1));
    jest.advanceTimersByTime(20_000);
    const snapshot = server.snapshot();
    jest.setSystemTime(now);
    const client = side().take(snapshot);
    jest.advanceTimersByTime(39_999);
    expect(await client.fetches(request(1))).toBe(false);
    jest.advanceTimersByTime(1);
    await client.load(request(1), version(2));
    expect(client.one().data).toEqual(version(2));
  });

  it('reduces one action alike whenever it is replayed', async () => {
    const snapshot = await snapshotWith(request(1), version(1));
    jest.setSystemTime(0);
    const action = viaJson(hydrate(snapshot));
    const replay = () => JSON.stringify(combineEntitySagas([posts]).reducer(undefined, action));
    const first = replay();
    jest.advanceTimersByTime(5000);
    expect(replay()).toBe(first);
  });

  it.each([0, '', 'constructor', '__proto__'])('carries the id %j', async (id) => {
    const client = side().take(await snapshotWith(requestList(), [{ id }]));
    expect([client.one(id).data, client.list().data]).toEqual([{ id }, [{ id }]]);
  });

  it("passes Redux Toolkit's checks, and leaves the snapshot as it was", async () => {
    const snapshot = await snapshotWith(requestList(), [version(1)]);
    const before = viaJson(snapshot);
    const consoleError = jest.spyOn(console, 'error');
    const store = configureStore({ reducer: { entities: combineEntitySagas([posts]).reducer } });
    store.dispatch(hydrate(snapshot));
    expect(posts.selectors.list(store.getState()).ids).toEqual(['1']);
    store.dispatch(posts.actions.evict(1));
    expect([snapshot, consoleError.mock.calls]).toEqual([before, []]);
    consoleError.mockRestore();
  });

  it.each([
    ['an unknown format', (good) => ({ ...good, format: 2 }), /unknown snapshot format 2/],
    ['a format as a string', (good) => ({ ...good, format: '1' }), /format "1"/],
    ['unparsed JSON', JSON.stringify, /but got a string/],
    ['null', () => null, /but got null/],
    ['a state', () => side().getState().entities, /expected a snapshot from dehydrate/],
    ['no slices', ({ slices, ...rest }) => rest, /malformed/],
    ['a truncated row', (good) => (good.slices.posts.rows[0].pop(), good), /"posts" is malformed/],
  ])('refuses %s, and says why', async (_, spoil, message) => {
    const spoilt = spoil(await snapshotWith(request(1), version(1)));
    expect(() => hydrate(spoilt)).toThrow(message);
  });

  it('ignores a replayed action of an unknown format', async () => {
    const action = hydrate(await snapshotWith(request(1), version(1)));
    const client = side();
    const before = client.getState();
    client.dispatch({ ...action, payload: { ...action.payload, format: 2 } });
    expect(client.getState()).toBe(before);
  });
});

describe('a slice for a resource that is injected later', () => {
  async function setUp() {
    const store = createTestStore([]);
    store.dispatch(hydrate(await snapshotWith(requestList(), [version(1)])));
    return store;
  }

  it('is kept for it, and answers its requests', async () => {
    const store = await setUp();
    store.dispatch({ type: 'app/navigated' });
    store.entities.inject(posts);
    expect(posts.selectors.list(store.getState()).data).toEqual([version(1)]);
    store.dispatch(requestList());
    await flush();
    expect(api.current.pending).toEqual([]);
  });

  it('passes on into the next snapshot', async () => {
    const snapshot = dehydrate((await setUp()).getState().entities);
    expect(side().take(snapshot).list().ids).toEqual(['1']);
  });

  it('is emptied by a reset', async () => {
    const store = await setUp();
    store.dispatch(resetEntities());
    store.entities.inject(posts);
    expect(posts.selectors.all(store.getState())).toEqual([]);
  });
});

it.each([
  ['as JSON', viaJson],
  ['as it is', (state) => state],
])('a state saved in mid-fetch and restored %s is not loading, and fetches', async (_, save) => {
  const first = side();
  await first.fetches(request(1));
  const restored = side({ preloadedState: save(first.getState()) });
  expect(restored.one()).toMatchObject({ status: 'idle', isFetching: false });
  expect(await restored.fetches(request(1))).toBe(true);
});
