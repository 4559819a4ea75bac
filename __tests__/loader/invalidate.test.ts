import { cancelRequest, watchRequest } from 'entity-saga';
import { argsOf, blog, seeded, withAuthor, withIds } from './blog.js';

describe('invalidate', () => {
  test('only marks what is not watched, so the next request fetches', async () => {
    const { actions, send, fetchOne, one } = blog({}, seeded({ id: 1 }, { id: 2 }));
    await send(actions.invalidate(1), actions.invalidate(3));
    expect([fetchOne.calls, one(1).status, one(3).status]).toEqual([[], 'success', 'idle']);
    await send(actions.request(1), actions.request(2));
    expect(argsOf(fetchOne)).toEqual([1]);
  });

  test('fetches what is watched again, once for a burst', async () => {
    const { actions, send, fetchOne, one } = blog({}, seeded({ id: 1 }));
    await send(watchRequest(actions.request(1)));
    await send(actions.invalidate(1), actions.invalidate('1'), actions.invalidate(1));
    expect(one(1)).toMatchObject({ status: 'success', isFetching: true });
    await fetchOne.resolve({ id: 1 });
    expect(argsOf(fetchOne)).toEqual([1]);
  });

  test.each([
    ['a record', 'request', 'invalidate', 'fetchOne', 1, (v) => ({ id: 1, v })],
    ['a list', 'requestList', 'invalidateList', 'fetchList', {}, (v) => [{ id: 1, v }]],
  ])(
    'during a slow read of %s makes exactly one more fetch, whose answer stands',
    async (_, request, invalidate, fetcher, key, version) => {
      const { actions, ask, send, one, [fetcher]: fetch } = blog();
      const before = ask(actions[request](key));
      await send(actions[invalidate](key));
      await send(actions[invalidate](key));
      const after = ask(actions[request](key));
      await fetch.resolve(version(1));
      await fetch.resolve(version(2));
      await send(actions[request](key));
      expect([before, after]).toEqual([{ data: version(1) }, { data: version(2) }]);
      expect([fetch.calls.length, one(1).data.v]).toEqual([2, 2]);
    },
  );

  test('leaves a row stale that an older list read then brings', async () => {
    const { actions, send, fetchList, fetchOne } = blog();
    await send(actions.requestList(), actions.invalidate(1));
    await fetchList.resolve(withIds(1, 2));
    await send(actions.request(1), actions.request(2));
    expect(argsOf(fetchOne)).toEqual([1]);
  });

  test('ends the lifetime of a failure', async () => {
    const { actions, send, fetchOne } = blog();
    await send(actions.request(1));
    await fetchOne.reject();
    await send(actions.invalidate(1), actions.request(1));
    expect(fetchOne.pending).toHaveLength(1);
  });

  test('of a record refreshes its watched alias', async () => {
    const { actions, send, fetchOne } = blog();
    await send(watchRequest(actions.request('me')));
    await fetchOne.resolve({ id: 7 });
    await send(actions.invalidate(7));
    expect(argsOf(fetchOne)).toEqual(['me', 'me']);
  });
});

describe('invalidateList', () => {
  test('refreshes the list that it names, or with no params every list', async () => {
    const fetchList = jest.fn(({ n }) => withIds(n));
    const { actions, send, fetchOne } = blog({ fetchList });
    await send(...[1, 2].map((n) => watchRequest(actions.requestList({ n }))));
    await send(watchRequest(actions.request(1)), actions.invalidateList({ n: 2 }));
    await send(actions.invalidateList());
    expect(fetchList.mock.calls.map(([{ n }]) => n)).toEqual([1, 2, 2, 1, 2]);
    expect(fetchOne.calls).toEqual([]);
  });
});

describe('receive', () => {
  test('stores one record or many, with their nested ones, as fresh', async () => {
    const { actions, send, fetchOne, ids } = blog(withAuthor);
    await send(actions.receive({ id: 3, author: { id: 7 } }), actions.receive(withIds(2, 1)));
    await send(actions.request(3));
    expect([ids(), ids('users'), fetchOne.calls]).toEqual([['3', '2', '1'], ['7'], []]);
  });

  test("clears the record's error", async () => {
    const { actions, send, fetchOne, one } = blog();
    await send(actions.request(1));
    await fetchOne.reject();
    await send(actions.receive({ id: 1 }));
    expect(one(1)).toMatchObject({ status: 'success', error: undefined });
  });

  test.each([[null], ['text'], [[{ id: 1 }, {}]]])('refuses %j at once', (records) => {
    expect(() => blog().actions.receive(records)).toThrow(/posts\.receive: record \d/);
  });
});

describe('evict', () => {
  test('leaves a watched record not found and an unwatched one idle, and is no failure', async () => {
    const { actions, send, one, failures, remove } = blog({}, seeded(...withIds(1, 2)));
    await send(watchRequest(actions.request(1)), actions.evict(1), actions.evict(2));
    expect(one(1)).toMatchObject({
      status: 'failure',
      data: undefined,
      error: { code: 'not_found' },
    });
    expect([one(2).status, failures(), remove.calls]).toEqual(['idle', [], []]);
  });

  test.each([false, true])('is undone by a later receive (partial: %s)', async (partial) => {
    const { actions, send, one } = blog({ partial }, seeded({ id: 1 }));
    await send(watchRequest(actions.request(1)), actions.evict(1), actions.receive({ id: 1 }));
    expect(one(1)).toMatchObject({ status: 'success', data: { id: 1 } });
  });

  test('tells a watcher of an alias, also one that the cache had answered', async () => {
    const { actions, send, fetchOne, one } = blog();
    await send(actions.request('me'));
    await fetchOne.resolve({ id: 7 });
    await send(watchRequest(actions.request('me')), actions.evict(7));
    expect(one('me')).toMatchObject({ status: 'failure', error: { code: 'not_found' } });
  });

  test('does not mark another watched record, whose read was cancelled, as removed', async () => {
    const { actions, send, one } = blog({}, seeded({ id: 2 }));
    await send(watchRequest(actions.request(1)));
    await send(cancelRequest(actions.request(1)));
    await send(actions.evict(2));
    expect(one(1).status).toBe('idle');
  });

  test('takes an alias for its record, as invalidate and remove do', async () => {
    const { actions, send, fetchOne, ids } = blog();
    await send(actions.request('hello-world'));
    await fetchOne.resolve({ id: 7 });
    await send(actions.evict('hello-world'));
    expect(ids()).toEqual([]);
  });
});
