/** @jest-environment jsdom */
import { startTransition, Suspense, useState } from 'react';
import { Provider } from 'react-redux';
import { cancelRequest, createEntitySaga, resetEntities } from 'entity-saga';
import { useEntity, useEntityList } from 'entity-saga/react';
import { createTestStore, httpError } from 'entity-saga/testing';
import {
  advance,
  Boundary,
  mountOn,
  post,
  run,
  setUp,
  setUpReactTests,
  spyOnHook,
  withoutRepeats,
} from './setup';

const takeLogged = setUpReactTests();
const statuses = (results) => withoutRepeats(results.map(({ status }) => status));

describe('useEntity', () => {
  it('is loading in its first render, and fetches once under StrictMode', async () => {
    const { posts, fetchOne, mount } = setUp();
    const { Spy, results, latest } = spyOnHook(() => useEntity(posts, 1));
    await mount(<Spy />);
    expect(results[0]).toMatchObject({ status: 'loading', isFetching: true, data: undefined });
    await run(() => fetchOne.resolve(post(1)));
    expect(latest()).toMatchObject({ status: 'success', isFetching: false, data: post(1) });
    expect(statuses(results)).toEqual(['loading', 'success']);
    expect(fetchOne.calls).toHaveLength(1);
  });

  it('renders twice for a load, and once for a cache hit', async () => {
    const { posts, fetchOne, mount } = setUp();
    const first = spyOnHook(() => useEntity(posts, 1));
    await mount(<first.Spy />, { strict: false });
    await run(() => fetchOne.resolve(post(1)));
    const second = spyOnHook(() => useEntity(posts, '1'));
    await mount(<second.Spy />, { strict: false });
    expect([first.results.length, second.results.length]).toEqual([2, 1]);
  });

  it('keeps the identity of its result when only the parent renders', async () => {
    const { posts, mount } = setUp({}, { seed: { posts: [post(1)] } });
    const { Spy, results } = spyOnHook(() => useEntity(posts, 1, { keepPrevious: true }));
    const { show } = await mount(<Spy />, { strict: false });
    await show(<Spy again />);
    expect(results).toHaveLength(2);
    expect(results[1]).toBe(results[0]);
  });

  it('never shows record 1 under a slow id 2', async () => {
    const { posts, fetchOne, mount } = setUp({}, { seed: { posts: [post(1)] } });
    const { Spy, results } = spyOnHook(({ id }) => `${id}: ${useEntity(posts, id).data?.title}`);
    const { show } = await mount(<Spy id={1} />);
    await show(<Spy id={2} />);
    await run(() => fetchOne.resolve(post(2)));
    expect(withoutRepeats(results)).toEqual(['1: Post 1', '2: undefined', '2: Post 2']);
  });

  it('shows a failure, and refetch recovers from it', async () => {
    const { posts, fetchOne, mount } = setUp();
    const { Spy, latest } = spyOnHook(() => useEntity(posts, 1));
    await mount(<Spy />);
    await run(() => fetchOne.reject(httpError(500)));
    expect(latest()).toMatchObject({ status: 'failure', error: { code: 'http', status: 500 } });
    let answer;
    await run(() => void (answer = latest().refetch({ type: 'click' })));
    await run(() => fetchOne.resolve(post(1)));
    expect(await answer).toEqual(post(1));
    expect(latest().status).toBe('success');
  });

  it('keeps its data when an ignored refetch fails', async () => {
    const { posts, fetchOne, mount } = setUp({}, { seed: { posts: [post(1)] } });
    const { Spy, latest } = spyOnHook(() => useEntity(posts, 1));
    await mount(<Spy />);
    await run(() => void latest().refetch());
    expect(latest()).toMatchObject({ status: 'success', isFetching: true });
    await run(() => fetchOne.reject(httpError(500)));
    expect(latest()).toMatchObject({ status: 'failure', data: post(1) });
  });

  it('stops retrying when unmounted, and starts as loading after errorTtlMs', async () => {
    const { posts, store, fetchOne, mount } = setUp({ retry: { times: 3, delayMs: () => 1000 } });
    const { Spy, results, latest } = spyOnHook(() => useEntity(posts, 1));
    const { show } = await mount(<Spy />);
    await run(() => fetchOne.reject(httpError(503)));
    await show(null);
    await advance(4000);
    expect(posts.selectors.one(store.getState(), 1).error.status).toBe(503);

    results.length = 0;
    await show(<Spy />);
    expect(statuses(results)).toEqual(['failure']);
    expect(fetchOne.calls).toHaveLength(1);

    await show(null);
    await advance(1000);
    results.length = 0;
    await show(<Spy />);
    await run(() => fetchOne.resolve(post(1)));
    expect(statuses(results)).toEqual(['loading', 'success']);
    expect(latest().data).toEqual(post(1));
  });

  it('shows a failure even when failures are never cached', async () => {
    const { posts, fetchOne, mount } = setUp({ errorTtlMs: 0 });
    const { Spy, results } = spyOnHook(() => useEntity(posts, 1));
    await mount(<Spy />);
    await run(() => fetchOne.reject());
    expect(statuses(results)).toEqual(['loading', 'failure']);
    expect(fetchOne.calls).toHaveLength(1);
  });

  it('shows no error once the retry of a failure is cancelled', async () => {
    const { posts, store, fetchOne, mount } = setUp();
    const { Spy, latest } = spyOnHook(() => useEntity(posts, 1));
    await mount(<Spy />);
    await run(() => fetchOne.reject());
    await run(() => void latest().refetch());
    await run(() => store.dispatch(cancelRequest(posts.actions.request(1))));
    expect(latest()).toMatchObject({ status: 'idle', error: undefined });
  });

  it('does not abort its fetch by unmounting', async () => {
    const { posts, store, fetchOne, mount } = setUp();
    const { Spy } = spyOnHook(() => useEntity(posts, 1));
    await (await mount(<Spy />)).show(null);
    await run(() => fetchOne.resolve(post(1)));
    expect(store.getState().entities.posts.all_ids).toEqual(['1']);
  });

  it('keeps its record while mounted, and lets it go after gcMs, refetched or not', async () => {
    const { posts, store, mount } = setUp({ gcMs: 100, fetchOne: async (id) => post(id) });
    const { Spy, latest } = spyOnHook(() => useEntity(posts, 1));
    const { show } = await mount(<Spy />);
    await run(() => latest().refetch());
    await advance(1000);
    expect(store.getState().entities.posts.all_ids).toEqual(['1']);
    await show(null);
    await advance(1000);
    expect(store.getState().entities.posts.all_ids).toEqual([]);
  });

  it('renews stale data when a second component mounts', async () => {
    const { posts, fetchOne, mount } = setUp({ ttlMs: 100 }, { seed: { posts: [post(1)] } });
    const { Spy } = spyOnHook(() => useEntity(posts, 1));
    await mount(<Spy />);
    await advance(100);
    expect(fetchOne.calls).toHaveLength(0);
    await mount(<Spy />);
    expect(fetchOne.calls).toHaveLength(1);
  });

  it('loads again after a reset, and is never idle meanwhile', async () => {
    const { posts, store, fetchOne, mount } = setUp({}, { seed: { posts: [post(1)] } });
    const { Spy, results, latest } = spyOnHook(() => useEntity(posts, 1));
    await mount(<Spy />);
    await run(() => store.dispatch(resetEntities()));
    await run(() => fetchOne.resolve(post(1, 'For the next user')));
    expect(statuses(results)).toEqual(['success', 'loading', 'success']);
    expect(latest().data.title).toBe('For the next user');
  });

  it('shows not_found when its record is evicted', async () => {
    const { posts, store, mount } = setUp({}, { seed: { posts: [post(1)] } });
    const { Spy, results, latest } = spyOnHook(() => useEntity(posts, 1));
    await mount(<Spy />);
    await run(() => store.dispatch(posts.actions.evict(1)));
    expect(statuses(results)).toEqual(['success', 'failure']);
    expect(latest().error.code).toBe('not_found');
  });

  it('follows the record behind an alias', async () => {
    const { posts, store, fetchOne, mount } = setUp();
    const { Spy, latest } = spyOnHook(() => useEntity(posts, 'latest'));
    await mount(<Spy />);
    await run(() => fetchOne.resolve(post(7)));
    await run(() => store.dispatch(posts.actions.update(7, { title: 'Edited' })));
    expect(latest().data).toEqual(post(7, 'Edited'));
  });

  it('renders again for a change to its own relation only', async () => {
    const users = createEntitySaga({ name: 'users', fetchOne: () => null });
    const posts = createEntitySaga({
      name: 'posts',
      fetchOne: (id) => ({ id, author: { id: id * 10, name: 'Old' } }),
      relations: { author: users },
    });
    const store = createTestStore([posts, users]);
    const { Spy, results } = spyOnHook(({ id }) => useEntity(posts, id).data);
    await mountOn(store, [<Spy key="1" id={1} />, <Spy key="2" id={2} />], { strict: false });
    results.length = 0;
    await run(() => store.dispatch(users.actions.receive({ id: 20, name: 'New' })));
    expect(results).toEqual([{ id: 2, author: { id: 20, name: 'New' } }]);
  });

  it('moves to a new store with its provider', async () => {
    const { posts, store, fetchOne } = setUp({}, { seed: { posts: [post(1, 'First store')] } });
    const other = createTestStore([posts], { seed: { posts: [post(1, 'Second store')] } });
    const { Spy, latest } = spyOnHook(() => useEntity(posts, 1));
    const under = (each) => (
      <Provider store={each}>
        <Spy />
      </Provider>
    );
    await (await mountOn(store, under(store))).show(under(other));
    expect(latest().data.title).toBe('Second store');
    await run(() => store.dispatch(posts.actions.invalidate(1)));
    expect(fetchOne.calls).toHaveLength(0);
    await run(() => other.dispatch(posts.actions.invalidate(1)));
    expect(fetchOne.calls).toHaveLength(1);
  });

  it('fetches nothing for a transition that has not committed', async () => {
    const { posts, store, fetchOne, mount } = setUp({}, { seed: { posts: [post(1)] } });
    const never = new Promise(() => {});
    let setId;
    function Page() {
      const [id, set] = useState(1);
      setId = set;
      const { data } = useEntity(posts, id);
      if (id === 2) throw never;
      return data.title;
    }
    const { text } = await mount(
      <Suspense fallback="waiting">
        <Page />
      </Suspense>,
    );
    await run(() => startTransition(() => setId(2)));
    await run(() => store.dispatch(posts.actions.receive(post(1, 'Still live'))));
    expect(text()).toBe('Still live');
    expect(fetchOne.calls).toHaveLength(0);
  });

  it.each([
    ['a missing id', (posts) => [posts, undefined], /posts: /],
    ['something that is no resource', () => [{}, 1], /useEntity: expected a resource/],
  ])('refuses %s', async (_, argsFor, message) => {
    const { posts, fetchOne, mount } = setUp();
    const { Spy } = spyOnHook(() => useEntity(...argsFor(posts)));
    const { text } = await mount(
      <Boundary>
        <Spy />
      </Boundary>,
    );
    takeLogged();
    expect(text()).toMatch(message);
    expect(fetchOne.calls).toHaveLength(0);
  });
});

describe('useEntityList', () => {
  it('does not refetch for inline params, in any key order', async () => {
    const { posts, fetchList, mount } = setUp({ ttlMs: 0 });
    const { Spy, results, latest } = spyOnHook(({ params }) => useEntityList(posts, params));
    const { show } = await mount(<Spy params={{ tag: 'a', page: [1] }} />);
    expect(results[0]).toMatchObject({ status: 'loading', data: [], hasMore: false });
    await run(() => fetchList.resolve([post(2), post(1)]));
    const before = latest();
    await show(<Spy params={{ page: [1], tag: 'a' }} />);
    expect(latest()).toBe(before);
    expect(before.ids).toEqual(['2', '1']);
    expect(fetchList.calls).toHaveLength(1);
  });

  it('loads one next page for two calls of loadMore, and none after the last', async () => {
    const { posts, fetchList, mount } = setUp();
    const { Spy, latest } = spyOnHook(() => useEntityList(posts));
    await mount(<Spy />);
    await run(() => fetchList.resolve({ items: [post(1)], next: 'b', total: 2 }));
    expect(latest()).toMatchObject({ hasMore: true, total: 2 });
    await run(() => void [latest().loadMore(), latest().loadMore()]);
    await run(() => fetchList.resolve({ items: [post(2)] }));
    await run(() => latest().loadMore());
    expect(latest()).toMatchObject({ hasMore: false, ids: ['1', '2'] });
    expect(fetchList.calls.map(({ ctx }) => ctx.cursor)).toEqual([undefined, 'b']);
  });

  it('renders again for a change to one of its rows only', async () => {
    const { posts, store, mount } = setUp({ fetchList: () => [post(1)] });
    const { Spy, results } = spyOnHook(() => useEntityList(posts).data);
    await mount(<Spy />, { strict: false });
    results.length = 0;
    await run(() => store.dispatch(posts.actions.receive(post(2))));
    await run(() => store.dispatch(posts.actions.receive(post(1))));
    await run(() => store.dispatch(posts.actions.receive(post(1, 'New'))));
    expect(results).toEqual([[post(1, 'New')]]);
  });
});
