import { cancelRequest, createEntitySaga } from 'entity-saga';
import { createTestStore, flush, httpError, manualFetcher } from 'entity-saga/testing';

describe.each(['useRealTimers', 'useFakeTimers'])('manualFetcher, after jest.%s', (useTimers) => {
  let store;
  beforeEach(() => void jest[useTimers]());
  afterEach(() => {
    store?.task.cancel();
    jest.useRealTimers();
  });

  function requesting(ids, field = 'fetchOne') {
    const fetcher = manualFetcher();
    const posts = createEntitySaga({ name: 'posts', retry: false, [field]: fetcher });
    store = createTestStore([posts], { context: 'visitor' });
    for (const id of ids) store.dispatch(posts.actions.request(id));
    return { fetcher, posts, one: (id) => posts.selectors.one(store.getState(), id) };
  }

  test('records its calls, which are answered in any order, or oldest first', async () => {
    const { fetcher, one } = requesting([1, 2, 3]);
    expect(fetcher.calls[0]).toMatchObject({ args: [1], ctx: { context: 'visitor' } });
    await fetcher.calls[1].resolve({ id: 2 });
    await fetcher.reject();
    expect([1, 2, 3].map((id) => one(id).status)).toEqual(['failure', 'success', 'loading']);
    expect(fetcher.pending).toEqual([fetcher.calls[2]]);
  });

  test('waits for a call that is made at the end of the tick', async () => {
    const { fetcher, one } = requesting([1, 2], 'fetchMany');
    await fetcher.resolve([{ id: 1 }, { id: 2 }]);
    expect(one(2).status).toBe('success');
  });

  test('gives answers made in one tick to one call each', async () => {
    const { fetcher, one } = requesting([1, 2]);
    await Promise.all([fetcher.resolve({ id: 1 }), fetcher.resolve({ id: 2 })]);
    expect([one(1).data, one(2).data]).toEqual([{ id: 1 }, { id: 2 }]);
  });

  test('passes over an aborted call', async () => {
    const { fetcher, posts, one } = requesting([1, 2]);
    store.dispatch(cancelRequest(posts.actions.request(1)));
    await fetcher.resolve({ id: 2 });
    expect([fetcher.calls[0].isAborted, one(2).status]).toEqual([true, 'success']);
  });

  test('refuses a second answer, and an answer that no call waits for', async () => {
    const { fetcher } = requesting([1]);
    await fetcher.resolve({ id: 1 });
    await expect(fetcher.calls[0].reject()).rejects.toThrow(/answered already/);
    await expect(fetcher.resolve({ id: 1 })).rejects.toThrow(/no call is waiting.*had 1/);
  });

  test('fails a call with the status and body of an httpError', async () => {
    const { fetcher, one } = requesting([1]);
    await fetcher.reject(httpError(422, { data: { title: 'required' } }));
    expect(one(1).error).toMatchObject({ code: 'http', status: 422, data: { title: 'required' } });
  });

  test('may be called from a wrapper that passes no ctx', async () => {
    const api = manualFetcher();
    const answer = api(1);
    await api.resolve('answer');
    expect([await answer, api.calls[0].args]).toEqual(['answer', [1]]);
  });

  test('flush lets a chain of 50 dependent loads finish', async () => {
    const nodes = createEntitySaga({
      name: 'nodes',
      fetchMany: async ([id]) => [{ id }],
      requires: ({ id }) => [id < 50 && nodes.actions.request(id + 1)],
    });
    store = createTestStore([nodes]);
    store.dispatch(nodes.actions.request(1));
    await flush();
    expect(nodes.selectors.all(store.getState())).toHaveLength(50);
  });
});
