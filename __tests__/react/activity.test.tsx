/** @jest-environment jsdom */
import { Suspense } from 'react';
import { dehydrate } from 'entity-saga';
import {
  Hydrate,
  useEntity,
  useLoadingIndicator,
  useSettled,
  useSuspenseEntity,
} from 'entity-saga/react';
import {
  advance,
  definePosts,
  mountOn,
  post,
  run,
  setUp,
  setUpReactTests,
  spyOnHook,
  storeWithoutSaga,
  withoutRepeats,
} from './setup';

setUpReactTests();

describe('useLoadingIndicator', () => {
  async function mountIndicator(options = { delayMs: 100, minVisibleMs: 300 }, definition = {}) {
    const made = setUp(definition);
    const spy = spyOnHook(() => useLoadingIndicator(options));
    const load = (id) => run(() => made.store.dispatch(made.posts.actions.request(id)));
    const answer = (id) => run(() => made.fetchOne.resolve(post(id)));
    return { ...made, ...spy, ...(await made.mount(<spy.Spy />)), load, answer };
  }

  it('shows nothing for fast loads, however many follow each other', async () => {
    const { load, answer, results } = await mountIndicator();
    for (const id of [1, 2, 3]) {
      await load(id);
      await advance(99);
      await answer(id);
    }
    await advance(1000);
    expect(withoutRepeats(results)).toEqual([false]);
  });

  it('by default shows after 200 ms, for at least 400', async () => {
    const { load, answer, latest } = await mountIndicator({});
    await load(1);
    await advance(199);
    expect(latest()).toBe(false);
    await advance(1);
    await answer(1);
    await advance(399);
    expect(latest()).toBe(true);
    await advance(1);
    expect(latest()).toBe(false);
  });

  it('stays on through a gap between loads, and goes as soon as a long one ends', async () => {
    const { load, answer, results, latest } = await mountIndicator();
    await load(1);
    await advance(100);
    await answer(1);
    await load(2);
    await advance(1000);
    expect(latest()).toBe(true);
    await answer(2);
    expect(withoutRepeats(results)).toEqual([false, true, false]);
  });

  it('counts a load and the one that it requires as one wait', async () => {
    const made = await mountIndicator(undefined, {
      requires: ({ id }) => (id === 1 ? [made.posts.actions.request(2)] : []),
    });
    await made.load(1);
    await advance(60);
    await made.answer(1);
    await advance(40);
    expect(made.latest()).toBe(true);
  });

  it('counts writes, and leaves no timer when unmounted', async () => {
    const { posts, store, remove, show, latest } = await mountIndicator();
    await run(() => store.dispatch(posts.actions.remove(1)));
    await advance(100);
    expect(latest()).toBe(true);
    await run(() => remove.resolve());
    await show(null);
    jest.runAllTicks();
    expect(jest.getTimerCount()).toBe(0);
  });

  it('does not flicker when a <Hydrate> above it gets a new snapshot', async () => {
    const { store, Spy, load, show, results } = await mountIndicator();
    const page = () => (
      <Hydrate snapshot={dehydrate(store.getState().entities)}>
        <Spy />
      </Hydrate>
    );
    await show(page());
    await load(1);
    await advance(100);
    await show(page());
    expect(withoutRepeats(results)).toEqual([false, true]);
  });

  it('follows a saga that starts late', async () => {
    const { posts } = definePosts();
    const { store, startSaga } = storeWithoutSaga([posts]);
    const { Spy, latest } = spyOnHook(() => useLoadingIndicator());
    await mountOn(store, <Spy />);
    await run(() => void [startSaga(), store.dispatch(posts.actions.request(1))]);
    await advance(200);
    expect(latest()).toBe(true);
  });
});

describe('useSettled', () => {
  it('starts false, and turns true on a page that loads nothing', async () => {
    const { Spy, results } = spyOnHook(useSettled);
    await setUp().mount(<Spy />);
    expect(withoutRepeats(results)).toEqual([false, true]);
  });

  it('waits for children that mount only once their parents have data', async () => {
    const { posts, fetchOne, mount } = setUp();
    function Level({ id }) {
      return useEntity(posts, id).data && id < 3 ? <Level id={id + 1} /> : null;
    }
    const { Spy, results } = spyOnHook(useSettled);
    await mount([<Spy key="spy" />, <Level key="page" id={1} />]);
    for (const id of [1, 2]) await run(() => fetchOne.resolve(post(id)));
    expect(results).not.toContain(true);
    await run(() => fetchOne.reject());
    expect(withoutRepeats(results)).toEqual([false, true]);
  });

  it('does not wait for ever for a suspended tree that was dropped', async () => {
    const { posts, fetchOne, mount } = setUp();
    const { Spy, latest } = spyOnHook(useSettled);
    const Post = () => useSuspenseEntity(posts, 1).data.title;
    const page = await mount(
      <Suspense>
        <Post />
      </Suspense>,
    );
    await mount(<Spy />);
    await page.show(null);
    await run(() => fetchOne.resolve(post(1)));
    await advance(1000);
    expect(latest()).toBe(true);
  });

  it('is false again while a later load runs', async () => {
    const { posts, store, fetchOne, mount } = setUp();
    const { Spy, results } = spyOnHook(useSettled);
    await mount(<Spy />);
    await run(() => store.dispatch(posts.actions.request(1)));
    await run(() => fetchOne.resolve(post(1)));
    expect(withoutRepeats(results)).toEqual([false, true, false, true]);
  });
});
