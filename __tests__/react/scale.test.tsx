/** @jest-environment jsdom */
import { useSelector } from 'react-redux';
import { useEntity, useEntityList, withEntities } from 'entity-saga/react';
import { post, run, setUp, setUpReactTests, spyOnHook } from './setup';

setUpReactTests();
const range = (length) => Array.from({ length }, (_, i) => i);

/** Every look at the state goes through `selectRoot`, so its calls count the work. */
function setUpCounting(storeOptions) {
  const work = { reads: 0 };
  const selectRoot = (state) => (work.reads++, state.entities);
  return { work, ...setUp({ selectRoot }, storeOptions) };
}

async function mountOnOneKey(count) {
  const { posts, store, fetchOne, work, mount } = setUpCounting();
  const { Spy, results } = spyOnHook(() => useEntity(posts, 1));
  const spies = range(count).map((i) => <Spy key={i} />);
  const { show } = await mount(spies, { strict: false });
  await run(() => fetchOne.resolve(post(1)));
  await show(null);
  return {
    fetches: fetchOne.calls.length,
    actions: store.actions.length,
    rendersEach: results.length / count,
    readsEach: work.reads / count,
  };
}

it('serves 4,000 hooks on one key with one fetch and constant work for each', async () => {
  const { readsEach, ...few } = await mountOnOneKey(40);
  const many = await mountOnOneKey(4000);
  expect(few).toMatchObject({ fetches: 1, rendersEach: 2 });
  expect(many).toMatchObject(few);
  expect(many.readsEach).toBeLessThanOrEqual(readsEach);
}, 60_000);

async function editOneOf(count) {
  const seed = { posts: range(count).map((id) => post(id)) };
  const { posts, store, work, mount } = setUpCounting({ seed });
  const { Spy, results } = spyOnHook(({ id }) => useEntity(posts, id).data);
  const rows = range(count).map((id) => <Spy key={id} id={id} />);
  await mount(rows, { strict: false });
  results.length = work.reads = 0;
  await run(() => store.dispatch(posts.actions.update(5, { title: 'Edited' })));
  return { rendered: results, reads: work.reads };
}

it('renders one of 1,000 rows for an edit, with no more work than for 10', async () => {
  const few = await editOneOf(10);
  expect(few.rendered).toEqual([post(5, 'Edited')]);
  expect(await editOneOf(1000)).toEqual(few);
}, 60_000);

describe.each([
  ['an empty list', (fetchList) => fetchList.resolve([]), 'success'],
  ['a failure', (fetchList) => fetchList.reject(), 'failure'],
])('under a parent that shows a spinner while anything loads, %s', (_, answer, status) => {
  const children = {
    'a hook': (posts) =>
      function Child() {
        return useEntityList(posts, { tag: 'a' }).status;
      },
    withEntities: (posts) =>
      withEntities(() => ({ list: posts.actions.requestList({ tag: 'a' }) }))(
        ({ list }) => list.status,
      ),
  };

  it.each(Object.keys(children))('makes one request from %s, and no loop', async (kind) => {
    const { posts, store, fetchList, mount } = setUp();
    const Child = children[kind](posts);
    const Parent = () => (useSelector(store.entities.selectors.pendingCount) ? 'spin' : <Child />);
    const { text } = await mount(<Parent />);
    expect(text()).toBe('spin');
    await run(() => answer(fetchList));
    expect(text()).toBe(status);
    expect(fetchList.calls).toHaveLength(1);
  });
});
