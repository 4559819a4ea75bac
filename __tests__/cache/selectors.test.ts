import { httpError } from 'entity-saga/testing';
import { blog, seeded, withAuthor, withIds } from '../loader/blog.js';

const post = { id: 1, title: 'one', tags: ['a'], author: { id: 7, name: 'Ann' } };

describe('status', () => {
  test('of a record follows a load, a failed refresh and a second try', async () => {
    const { actions, send, fetchOne, one } = blog();
    const refresh = () => send(actions.request(1, { force: true }));
    const steps = [
      refresh,
      () => fetchOne.resolve(post),
      refresh,
      () => fetchOne.reject(),
      refresh,
    ];
    const seen = [one(1)];
    for (const step of steps) {
      await step();
      seen.push(one(1));
    }
    expect(seen).toEqual([
      { status: 'idle', isFetching: false },
      { status: 'loading', isFetching: true },
      { status: 'success', isFetching: false, data: post },
      { status: 'success', isFetching: true, data: post },
      {
        status: 'failure',
        isFetching: false,
        data: post,
        error: expect.objectContaining({ code: 'unknown' }),
      },
      { status: 'success', isFetching: true, data: post },
    ]);
  });

  test('of a list has empty data before it loads, and an empty list is a success', async () => {
    const { actions, send, fetchList, list } = blog();
    const empty = { data: [], ids: [], hasMore: false, isFetching: false };
    expect(list()).toEqual({ ...empty, status: 'idle' });
    await send(actions.requestList());
    expect(list()).toEqual({ ...empty, status: 'loading', isFetching: true });
    await fetchList.resolve({ items: [], total: 0 });
    expect(list()).toEqual({ ...empty, status: 'success', total: 0 });
  });
});

test('byId and all give flat rows, and take an id in either type', () => {
  const { posts, store, all } = blog(withAuthor, seeded(post));
  const [byNumber, byString, absent] = [1, '1', 2].map((id) =>
    posts.selectors.byId(store.getState(), id),
  );
  expect([byNumber, byString, absent]).toEqual([{ ...post, author: 7 }, byNumber, undefined]);
  expect(all()).toEqual([byNumber]);
});

test('pendingCount counts reads and writes, and failures names the reads that failed', async () => {
  const { actions, users, send, fetchList, update, usersApi, pendingCount, failures } = blog();
  await send(users.actions.request(7), users.actions.request(7), actions.requestList({ a: 1 }));
  await send(actions.update(1, {}));
  expect(pendingCount()).toBe(3);
  for (const fetcher of [fetchList, update, usersApi.fetchOne])
    await fetcher.reject(httpError(500));
  const error = expect.objectContaining({ status: 500 });
  expect([pendingCount(), failures()]).toEqual([
    0,
    [
      { resource: 'posts', kind: 'list', params: { a: 1 }, error },
      { resource: 'users', kind: 'one', id: 7, error },
    ],
  ]);
  await send(users.actions.request(7, { force: true }));
  expect(failures()).toHaveLength(1);
});

describe.each([
  ['with relations', withAuthor],
  ['without relations', {}],
])('references, %s', (_, definition) => {
  async function loaded() {
    const app = blog(definition);
    await app.send(app.actions.requestList(), app.actions.request(9));
    await app.fetchList.resolve([post, { id: 2 }]);
    await app.fetchOne.reject();
    return app;
  }
  const sameAs = (before, after) => before.map((value, i) => value === after[i]);

  test('stay through changes that they do not show', async () => {
    const { actions, users, send, one, list, failures } = await loaded();
    const results = () => [one(1), one(9), one(404), list(), list({ idle: 1 }), failures()];
    const before = results();
    await send(actions.receive({ id: 3 }), users.actions.receive({ id: 8 }), actions.request(4));
    await send(actions.update(3, { a: 1 }), actions.evict(3), actions.invalidate(1));
    await send(actions.invalidateList(), actions.requestList({ other: 1 }));
    expect(sameAs(before, results())).not.toContain(false);
  });

  test('stay through a refetch that brings equal data', async () => {
    const { actions, send, fetchList, one, list, all } = await loaded();
    const results = () => [one(1), list().data, list().ids, all()];
    const before = results();
    await send(actions.requestList({}, { force: true }));
    expect(list().data).toBe(before[1]);
    await fetchList.resolve(JSON.parse(JSON.stringify([post, { id: 2 }])));
    expect(sameAs(before, results())).not.toContain(false);
  });

  test('change only for the row that changed', async () => {
    const { actions, send, list } = await loaded();
    const results = () => [list().data, ...list().data, list().ids];
    const before = results();
    await send(actions.receive({ id: 2, a: 1 }));
    expect(sameAs(before, results())).toEqual([false, true, false, true]);
  });

  test('stay when the server confirms what was shown early', async () => {
    const { actions, send, update, one, list } = await loaded();
    await send(actions.update(1, { title: 'new' }));
    const before = [one(1), list()];
    await update.resolve({ ...post, title: 'new' });
    expect(sameAs(before, [one(1), list()])).toEqual([true, true]);
  });

  test('stay while two stores are read in turn', async () => {
    const apps = [await loaded(), await loaded()];
    const results = () => apps.flatMap(({ one, list, all }) => [one(1), list(), all()]);
    expect(sameAs(results(), results())).not.toContain(false);
  });

  test('do not leak newer data into an older state', async () => {
    const { actions, posts, send, store, list } = await loaded();
    const older = store.getState();
    await send(actions.receive({ ...post, author: { id: 7, name: 'Bea' } }), actions.evict(2));
    expect(list().data).toMatchObject([{ author: { name: 'Bea' } }]);
    expect(posts.selectors.list(older, {}).data).toEqual([post, ...withIds(2)]);
    expect(list().data).toMatchObject([{ author: { name: 'Bea' } }]);
  });
});
