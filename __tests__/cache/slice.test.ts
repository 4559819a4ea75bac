import { configureStore, createSlice } from '@reduxjs/toolkit';
import { combineEntitySagas, resetEntities, unwatchRequest, watchRequest } from 'entity-saga';
import { flush, httpError } from 'entity-saga/testing';
import createSagaMiddleware from 'redux-saga';
import { argsOf, blog, elapse, seeded, withAuthor, withIds } from '../loader/blog.js';

const viaJson = (value) => JSON.parse(JSON.stringify(value));

describe('a slice', () => {
  test('has rows with relations as ids, and string ids in order of first arrival', async () => {
    const { actions, send, fetchList, rows, ids, list } = blog(withAuthor);
    await send(actions.requestList());
    await fetchList.resolve([{ id: 2, author: { id: 7 } }, { id: 1 }]);
    await send(actions.receive([{ id: 1 }, { id: 0 }, { id: 2, a: 1 }]));
    expect(rows()).toStrictEqual({ 0: { id: 0 }, 1: { id: 1 }, 2: { id: 2, author: 7, a: 1 } });
    expect([ids(), list().ids]).toEqual([
      ['2', '1', '0'],
      ['2', '1'],
    ]);
  });

  test('is not changed by later actions, nor by changes to what a fetcher returned', async () => {
    const { actions, send, fetchOne, store } = blog();
    const record = { id: 1, tags: ['a'] };
    await send(actions.request(1));
    await fetchOne.resolve(record);
    const { posts } = store.getState().entities;
    record.tags.push('b');
    await send(actions.receive({ id: 2 }), actions.evict(1));
    expect([posts.by_id, posts.all_ids]).toEqual([{ 1: { id: 1, tags: ['a'] } }, ['1']]);
  });

  test('keeps by_id and all_ids while no row changes', async () => {
    const { actions, send, rows, ids } = blog({}, seeded({ id: 1 }));
    const before = [rows(), ids()];
    await send(actions.request(2), actions.update(1, { a: 1 }), { type: 'other' });
    expect(rows()).toBe(before[0]);
    expect(ids()).toBe(before[1]);
  });

  test('may be written by hand as preloadedState, and then counts as stale', async () => {
    const posts = { by_id: { 1: { id: 1 }, 2: { id: 2 } }, all_ids: ['2', '1'] };
    const { actions, send, all, fetchOne } = blog({}, { preloadedState: { entities: { posts } } });
    await send(actions.request(1));
    expect([all(), argsOf(fetchOne)]).toEqual([withIds(2, 1), [1]]);
  });
});

describe.each([
  ['through JSON', viaJson],
  ['through structuredClone', (state) => structuredClone(state)],
  ['as it is', (state) => state],
])('state passed on %s as preloadedState', (_, transfer) => {
  test('keeps rows, pages, aliases, failures and their freshness', async () => {
    const first = blog(withAuthor);
    await first.send(
      ...['me', 9].map((id) => first.actions.request(id)),
      first.actions.requestList(),
    );
    await first.fetchOne.resolve({ id: 3 });
    await first.fetchOne.reject(httpError(404));
    await first.fetchList.resolve({
      items: [{ id: 2, author: { id: 7 } }, { id: 1 }],
      next: 'b',
      total: 5,
    });

    const second = blog(withAuthor, { preloadedState: transfer(first.store.getState()) });
    const view = ({ one, list, ids, failures }) => [one('me'), one(9), list(), ids(), failures()];
    expect(view(second)).toEqual(view(first));
    const { request, requestList, requestMore } = second.actions;
    await second.send(request('me'), request(9), request(1), requestList(), requestMore());
    expect(second.fetchOne.calls).toEqual([]);
    expect(second.fetchList.calls.map(({ ctx }) => ctx.cursor)).toEqual(['b']);
  });

  test('in mid-fetch is not loading, shows no pending write, and fetches on request', async () => {
    const { actions, send, store } = blog({}, seeded({ id: 1 }));
    await send(actions.request(2), actions.requestList(), actions.update(1, { a: 1 }));
    await send(actions.create({}, { lists: [{}] }));
    const next = blog({}, { preloadedState: transfer(store.getState()) });
    expect([next.one(2).status, next.list().status, next.all(), next.pendingCount()]).toEqual([
      'idle',
      'idle',
      withIds(1),
      0,
    ]);
    await next.send(next.actions.request(2));
    expect(argsOf(next.fetchOne)).toEqual([2]);
  });
});

describe.each([0, '', 'constructor', '__proto__', 'toString', -1.5, '#1', '?{}', 'a/b'])(
  'the id %j',
  (id) => {
    test('is an ordinary id, from the first request to removal', async () => {
      const { actions, send, fetchOne, fetchList, update, remove, one, list, rows, ids } =
        blog(withAuthor);
      expect(one(id).status).toBe('idle');
      await send(actions.request(id), actions.requestList());
      await fetchOne.resolve({ id, author: { id, name: 'Ann' } });
      await fetchList.resolve([{ id }]);
      await send(actions.update(id, { a: 1 }));
      await update.resolve(undefined);
      expect(Object.entries(rows())).toEqual([[`${id}`, { id, author: id, a: 1 }]]);
      expect(list().data).toEqual([{ id, author: { id, name: 'Ann' }, a: 1 }]);
      await send(actions.remove(id));
      await remove.resolve(undefined);
      expect([ids(), list().ids, ids('users')]).toEqual([[], [], [`${id}`]]);
    });

    test('survives JSON', () => {
      const { store } = blog({}, seeded({ id }));
      expect(blog({}, { preloadedState: viaJson(store.getState()) }).one(id).data).toEqual({ id });
    });
  },
);

test("Redux Toolkit's checks stay silent through reads, writes, collection and a reset", async () => {
  const logs = ['error', 'warn'].map((level) =>
    jest.spyOn(console, level).mockImplementation(() => {}),
  );
  const { posts, users, actions, fetchOne, fetchList, create, update } = blog(withAuthor);
  const entities = combineEntitySagas([posts, users]);
  // Immer freezes the rows that this slice takes from the action.
  const seen = createSlice({
    name: 'seen',
    initialState: [],
    reducers: {},
    extraReducers: (builder) =>
      builder.addCase(actions.success, (state, { payload }) => void state.push(...payload)),
  });
  const sagaMiddleware = createSagaMiddleware();
  const store = configureStore({
    reducer: { entities: entities.reducer, seen: seen.reducer },
    middleware: (defaults) => defaults().concat(sagaMiddleware),
  });
  const task = sagaMiddleware.run(entities.rootSaga);
  store.subscribe(() => posts.selectors.list(store.getState(), {}));

  store.dispatch(watchRequest(actions.requestList()));
  await fetchList.resolve([{ id: 1, author: { id: 7 } }]);
  store.dispatch(actions.request(2));
  await fetchOne.reject(httpError(500));
  store.dispatch(actions.update(1, { a: 1 }));
  await update.resolve(undefined);
  store.dispatch(unwatchRequest(actions.requestList()));
  store.dispatch(actions.create({}, { lists: [{}] }));
  await create.resolve({ id: 3 });
  expect(posts.selectors.list(store.getState(), {}).data).toEqual([
    { id: 1, a: 1, author: { id: 7 } },
    { id: 3 },
  ]);
  store.dispatch(actions.receive({ id: 4 }));
  await elapse(300_000);
  store.dispatch(resetEntities());
  await flush();
  task.cancel();

  expect(store.getState().seen.map(({ id }) => id)).toEqual([1, 1, 3]);
  expect(logs.flatMap((log) => log.mock.calls)).toEqual([]);
  for (const log of logs) log.mockRestore();
});
