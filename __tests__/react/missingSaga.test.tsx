/** @jest-environment jsdom */
import { Suspense, useEffect } from 'react';
import { useEntity, useEntityList, useMutation, useSuspenseEntity } from 'entity-saga/react';
import {
  advance,
  Boundary,
  definePosts,
  mountOn,
  post,
  run,
  setUpReactTests,
  spyOnHook,
  storeWithoutSaga,
} from './setup';

const takeLogged = setUpReactTests();
const NO_SAGA = { status: 'failure', error: { message: expect.stringMatching(/No saga is run/) } };

function setUp() {
  const defined = definePosts();
  return { ...defined, ...storeWithoutSaga([defined.posts]) };
}

it.each([
  ['useEntity', (posts) => [useEntity, posts, 1]],
  ['useEntityList', (posts) => [useEntityList, posts]],
])('%s says that no saga is running', async (_, callFor) => {
  const { posts, store } = setUp();
  const [useHook, ...args] = callFor(posts);
  const { Spy, latest } = spyOnHook(() => useHook(...args));
  await mountOn(store, <Spy />);
  expect(latest()).toMatchObject({ ...NO_SAGA, isFetching: false });
});

it('goes on saying so when a viewer with another pollMs leaves', async () => {
  const { posts, store } = setUp();
  const { Spy, latest } = spyOnHook((options) => useEntity(posts, 1, options));
  const staying = await mountOn(store, <Spy />);
  await (await mountOn(store, <Spy pollMs={50} />)).show(null);
  await staying.show(<Spy again />);
  expect(latest()).toMatchObject(NO_SAGA);
});

it('useMutation says that no saga is running', async () => {
  const { posts, store } = setUp();
  const { Spy, latest } = spyOnHook(() => useMutation(posts.actions.remove));
  await mountOn(store, <Spy />);
  await run(() => void latest()[0](1));
  expect(latest()[1]).toMatchObject(NO_SAGA);
});

it('a suspense hook throws that no saga is running', async () => {
  const { posts, store } = setUp();
  const { Spy } = spyOnHook(() => useSuspenseEntity(posts, 1));
  const { text } = await mountOn(
    store,
    <Boundary>
      <Suspense fallback="waiting">
        <Spy />
      </Suspense>
    </Boundary>,
  );
  takeLogged();
  expect(text()).toMatch(/No saga is running for posts\/request/);
});

it('loads when the saga starts late', async () => {
  const { posts, store, startSaga, fetchOne } = setUp();
  const { Spy, latest } = spyOnHook(() => useEntity(posts, 1));
  await mountOn(store, <Spy />);
  await run(() => void startSaga());
  expect(latest().status).toBe('loading');
  await run(() => fetchOne.resolve(post(1)));
  expect(latest().data).toEqual(post(1));
});

it("shows no error when a parent's effect starts the saga", async () => {
  const { posts, store, startSaga, fetchOne } = setUp();
  const { Spy, results, latest } = spyOnHook(() => useEntity(posts, 1));
  function App() {
    useEffect(() => {
      const task = startSaga();
      return () => task.cancel();
    }, []);
    return <Spy />;
  }
  await mountOn(store, <App />);
  await run(() => fetchOne.resolve(post(1)));
  expect(latest().data).toEqual(post(1));
  expect(results.filter(({ error }) => error)).toEqual([]);
});

it('does not stay loading when the saga is cancelled in mid-fetch', async () => {
  const { posts, store, startSaga } = setUp();
  const task = startSaga();
  const { Spy, latest } = spyOnHook(() => useEntity(posts, 1));
  await mountOn(store, <Spy />);
  await run(() => task.cancel());
  expect(latest()).toMatchObject(NO_SAGA);
});

it('watches and polls again under a restarted saga, until it unmounts', async () => {
  const { posts, store, startSaga, fetchOne } = setUp();
  const task = startSaga();
  const { Spy } = spyOnHook(() => useEntity(posts, 1, { pollMs: 100 }));
  const { show } = await mountOn(store, <Spy />);
  await run(() => fetchOne.resolve(post(1)));
  await run(() => void [task.cancel(), startSaga()]);
  await advance(100);
  await run(() => fetchOne.resolve(post(1)));
  await show(null);
  await advance(1000);
  expect(fetchOne.calls).toHaveLength(2);
});
