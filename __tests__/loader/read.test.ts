import { cancelRequest, createEntitySaga } from 'entity-saga';
import { httpError } from 'entity-saga/testing';
import { argsOf, blog, elapse, open, seeded, withIds } from './blog.js';

const post = { id: 1, title: 'one' };

describe('a request', () => {
  test('for ids 1, 2, 1 makes two fetches and answers three callers', async () => {
    const { actions, ask, fetchOne } = blog();
    const answers = [1, 2, '1'].map((id) => ask(actions.request(id)));
    await fetchOne.calls[1].resolve({ id: 2 });
    await fetchOne.calls[0].resolve(post);
    expect(argsOf(fetchOne)).toEqual([1, 2]);
    expect(answers).toEqual([{ data: post }, { data: { id: 2 } }, { data: post }]);
  });

  test('that hits the cache puts no outcome and changes no state', async () => {
    const { actions, send, store, types } = blog({}, seeded(post));
    const before = store.getState();
    await send(actions.request(1));
    expect(types()).toEqual(['posts/request']);
    expect(store.getState()).toBe(before);
  });

  test('compares list params by value, in any key order', async () => {
    const { actions, send, fetchList, list } = blog();
    const params = [
      { a: 1, b: { c: 2, d: 3 } },
      { b: { d: 3, c: 2 }, a: 1, e: undefined },
    ];
    await send(...[...params, { a: '1' }, undefined, {}].map((each) => actions.requestList(each)));
    await fetchList.resolve([post]);
    expect(argsOf(fetchList)).toEqual([params[0], { a: '1' }, {}]);
    expect(list(params[1]).data).toEqual([post]);
  });

  test("gives the fetcher its own store's context and current state", async () => {
    const posts = createEntitySaga({
      name: 'posts',
      async fetchOne(id, { context, getState }) {
        await Promise.resolve();
        return { id, context, last: getState().last };
      },
    });
    const reducers = { last: (state = '', { type }) => (type.startsWith('to/') ? type : state) };
    const apps = ['ann', 'bob'].map((context) => open([posts], { context, reducers }));
    const answers = apps.map(({ ask }) => ask(posts.actions.request(1)));
    await Promise.all(apps.map(({ send }, i) => send({ type: `to/${i}` })));
    expect(answers).toEqual([
      { data: { id: 1, context: 'ann', last: 'to/0' } },
      { data: { id: 1, context: 'bob', last: 'to/1' } },
    ]);
  });
});

describe('lifetimes', () => {
  const succeed = (fetcher) => fetcher.resolve(post);
  const fail = (fetcher) => fetcher.reject();

  test.each([
    ['a success', 60_000, {}, succeed],
    ['a success', 10, { ttlMs: 10 }, succeed],
    ['a failure', 5_000, {}, fail],
    ['a failure', 10, { errorTtlMs: 10 }, fail],
  ])('%s answers repeat requests for %i ms, given %j', async (_, ms, definition, end) => {
    const { actions, ask, send, fetchOne } = blog(definition);
    const first = ask(actions.request(1));
    await elapse(7);
    await end(fetchOne);
    await elapse(ms - 1);
    const second = ask(actions.request(1));
    await elapse(1);
    expect([second, fetchOne.calls.length]).toEqual([first, 1]);
    await send(actions.request(1));
    expect(fetchOne.calls).toHaveLength(2);
  });

  test('an empty list is cached like any other', async () => {
    const { actions, send, fetchList } = blog();
    await send(actions.requestList());
    await fetchList.resolve([]);
    await send(actions.requestList());
    expect(fetchList.calls).toHaveLength(1);
    await elapse(60_000);
    await send(actions.requestList());
    expect(fetchList.calls).toHaveLength(2);
  });

  test('data counts as stale when the clock is set back', async () => {
    const { actions, send, fetchOne } = blog({}, seeded(post));
    jest.setSystemTime(Date.now() - 3_600_000);
    await send(actions.request(1));
    expect(fetchOne.calls).toHaveLength(1);
  });

  test('shouldFetch decides in their place, and only when something is cached', async () => {
    const shouldFetch = jest.fn(({ data }) => data.id === 2);
    const { actions, send, store, fetchOne } = blog({ shouldFetch }, seeded(post, { id: 2 }));
    const [updatedAt, state] = [Date.now(), store.getState()];
    await send(actions.request(2), actions.request(3));
    await elapse(3_600_000);
    await send(actions.request(1));
    expect(argsOf(fetchOne)).toEqual([2, 3]);
    expect(shouldFetch).toHaveBeenCalledTimes(2);
    expect(shouldFetch.mock.calls[0]).toEqual([
      { data: { id: 2 }, status: 'success', updatedAt },
      state,
    ]);
  });
});

describe('force', () => {
  test('aborts and restarts, and earlier waiters get the new answer', async () => {
    const { actions, ask, fetchOne, types, pendingCount } = blog();
    const answers = [false, true, true].map((force) => ask(actions.request(1, { force })));
    expect(fetchOne.calls.map(({ isAborted }) => isAborted)).toEqual([true, true, false]);
    expect(pendingCount()).toBe(1);
    await fetchOne.resolve(post);
    await fetchOne.calls[0].resolve({ id: 1, title: 'late' });
    expect(answers).toEqual(Array(3).fill({ data: post }));
    expect(
      types()
        .join(' ')
        .match(/begin|failure|success/g)
        .join(),
    ).toBe('begin,failure,begin,failure,begin,success');
  });

  test('takes the place of the refresh that an invalidation had queued', async () => {
    const { actions, send, fetchOne, pendingCount } = blog();
    await send(actions.request(1), actions.invalidate(1), actions.request(1, { force: true }));
    await fetchOne.resolve(post);
    expect([fetchOne.calls.length, pendingCount()]).toEqual([2, 0]);
  });
});

describe('cancelRequest', () => {
  test('aborts that read alone, rejects its waiters and leaves no error on show', async () => {
    const { actions, ask, send, fetchOne, one, store, failures } = blog();
    const answer = ask(actions.request(1));
    await send(actions.request(2), cancelRequest(actions.request('1')));
    await fetchOne.calls[0].resolve(post);
    expect(fetchOne.calls.map(({ isAborted }) => isAborted)).toEqual([true, false]);
    expect(answer).toMatchObject({ error: { code: 'cancelled' } });
    expect(store.actions.at(-1)).toMatchObject({
      type: 'posts/failure',
      payload: { code: 'cancelled' },
    });
    expect([one(1), failures()]).toEqual([{ status: 'idle', isFetching: false }, []]);
  });

  test("keeps a refreshed record's data, and does nothing where nothing is in flight", async () => {
    const { actions, send, one } = blog({}, seeded(post));
    const before = one(1);
    const cancel = cancelRequest(actions.request(1));
    await send(actions.request(1, { force: true }), cancel, cancel);
    expect(one(1)).toBe(before);
  });

  test('lets the same request start again in the same tick', async () => {
    const { actions, send, fetchList, list } = blog();
    const request = actions.requestList();
    await send(request, cancelRequest(request), request);
    await fetchList.resolve(withIds(1));
    expect(list().ids).toEqual(['1']);
  });
});

describe('an alias', () => {
  test('stores the record under its own id, and shows its later changes', async () => {
    const { actions, ask, send, fetchOne, ids, one, posts, store } = blog();
    const answer = ask(actions.request('me'));
    await fetchOne.resolve({ id: 7 });
    await send(actions.request('me'), actions.request(7), actions.receive({ id: 7, name: 'Ann' }));
    expect([answer, ids(), argsOf(fetchOne)]).toEqual([{ data: { id: 7 } }, ['7'], ['me']]);
    expect(one('me').data).toBe(one(7).data);
    expect(posts.selectors.byId(store.getState(), 'me')).toEqual({ id: 7, name: 'Ann' });
  });

  test('may come to mean another record, and keeps its data when a refresh fails', async () => {
    const { actions, send, fetchOne, one } = blog();
    for (const id of [7, 8]) {
      await send(actions.request('me', { force: true }));
      await fetchOne.resolve({ id });
    }
    await send(actions.request('me', { force: true }));
    await fetchOne.reject(httpError(500));
    expect(one('me')).toMatchObject({ status: 'failure', data: { id: 8 } });
  });
});
