/** @jest-environment jsdom */
import { Suspense, useState, useTransition } from 'react';
import { resetEntities } from 'entity-saga';
import { useSuspenseEntity, useSuspenseEntityList } from 'entity-saga/react';
import { httpError } from 'entity-saga/testing';
import { advance, Boundary, post, run, setUp, setUpReactTests } from './setup';

const takeLogged = setUpReactTests();

function setUpPage(definition, storeOptions) {
  const made = setUp(definition, storeOptions);
  const Post = ({ id = 1, ...options }) => useSuspenseEntity(made.posts, id, options).data.title;
  const List = () => `[${useSuspenseEntityList(made.posts, { tag: 'a' }).ids}]`;
  return { ...made, Post, List };
}

/** A new `attempt` resets the boundary, as a "Try again" button does. */
const page = (children, attempt = 0) => (
  <Boundary key={attempt}>
    <Suspense fallback="waiting">{children}</Suspense>
  </Boundary>
);

const seeded = { seed: { posts: [post(1)] } };

it('suspends until the record is there, with one fetch for all who wait', async () => {
  const { Post, fetchOne, mount } = setUpPage();
  const { text } = await mount(page([<Post key="a" />, <Post key="b" />]));
  expect(text()).toBe('waiting');
  await run(() => fetchOne.resolve(post(1)));
  expect(text()).toBe('Post 1Post 1');
  expect(fetchOne.calls).toHaveLength(1);
});

it('does not suspend for cached data, nor for its refresh, nor throw when that fails', async () => {
  const { Post, fetchOne, mount } = setUpPage({}, seeded);
  const { text } = await mount(page(<Post pollMs={100} />));
  await advance(100);
  expect(text()).toBe('Post 1');
  await run(() => fetchOne.reject());
  expect(text()).toBe('Post 1');
});

it('takes an empty list for an answer, and keeps it when a refresh fails', async () => {
  const { List, posts, store, fetchList, mount } = setUpPage();
  const { text } = await mount(page(<List />));
  expect(text()).toBe('waiting');
  await run(() => fetchList.resolve([]));
  expect(text()).toBe('[]');
  await run(() => store.dispatch(posts.actions.invalidateList()));
  await run(() => fetchList.reject());
  expect(text()).toBe('[]');
});

it.each([5000, 0])('throws a failure to the boundary, with errorTtlMs %i', async (errorTtlMs) => {
  const { Post, fetchOne, mount } = setUpPage({ errorTtlMs });
  const { text } = await mount(page(<Post />));
  await run(() => fetchOne.reject(httpError(404)));
  takeLogged();
  expect(text()).toMatch(/^caught not_found/);
  expect(fetchOne.calls).toHaveLength(1);
});

it("throws a list's failure to the boundary", async () => {
  const { List, fetchList, mount } = setUpPage();
  const { text } = await mount(page(<List />));
  await run(() => fetchList.reject(httpError(500)));
  takeLogged();
  expect(text()).toMatch(/^caught http/);
});

it.each([
  ['after errorTtlMs', () => jest.advanceTimersByTimeAsync(5000)],
  ['at once after invalidate', ({ store, posts }) => store.dispatch(posts.actions.invalidate(1))],
  ['at once after a reset', ({ store }) => store.dispatch(resetEntities())],
])('tries again under a fresh boundary %s', async (_, clearFailure) => {
  const made = setUpPage();
  const { Post, fetchOne } = made;
  const { text, show } = await made.mount(page(<Post />));
  await run(() => fetchOne.reject());
  takeLogged();
  await run(() => clearFailure(made));
  await show(page(<Post />, 1));
  expect(text()).toBe('waiting');
  await run(() => fetchOne.resolve(post(1)));
  expect(text()).toBe('Post 1');
});

it('throws not_found when its record is removed', async () => {
  const { Post, posts, store, fetchOne, mount } = setUpPage({}, seeded);
  const { text } = await mount(page(<Post />));
  await run(() => store.dispatch(posts.actions.remove(1)));
  takeLogged();
  expect(text()).toMatch(/^caught not_found/);
  expect(fetchOne.calls).toHaveLength(0);
});

it('loads again when a reset cancels what it waits for', async () => {
  const { Post, store, fetchOne, mount } = setUpPage();
  const { text } = await mount(page(<Post />));
  await run(() => store.dispatch(resetEntities()));
  await run(() => fetchOne.resolve(post(1, 'For the next user')));
  expect(text()).toBe('For the next user');
});

it('keeps the old record on show during a transition', async () => {
  const { Post, fetchOne, mount } = setUpPage({}, seeded);
  let goTo;
  function Router() {
    const [id, setId] = useState(1);
    const [isPending, startTransition] = useTransition();
    goTo = (next) => startTransition(() => setId(next));
    return [isPending ? 'leaving ' : '', <Post key="post" id={id} />];
  }
  const { text } = await mount(page(<Router />));
  await run(() => goTo(2));
  expect(text()).toBe('leaving Post 1');
  await run(() => fetchOne.resolve(post(2)));
  expect(text()).toBe('Post 2');
});

it('lets its record be collected once it has unmounted', async () => {
  const { Post, store, fetchOne, mount } = setUpPage({ gcMs: 100 });
  const { show } = await mount(page(<Post />));
  await run(() => fetchOne.resolve(post(1)));
  await show(null);
  await advance(1000);
  expect(store.getState().entities.posts.all_ids).toEqual([]);
});
