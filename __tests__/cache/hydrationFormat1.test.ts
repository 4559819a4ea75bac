// Pages in caches and states in storage outlive a release, so every later one must pass this file.
import { dehydrate, hydrate, resetEntities } from 'entity-saga';
import { createTestStore, flush } from 'entity-saga/testing';
import { defineBlog, MADE_AT } from '../fixtures/blog';
import snapshot from '../fixtures/snapshot-format-1.json';
import storedState from '../fixtures/state-format-1.json';

beforeEach(() => jest.useFakeTimers({ now: MADE_AT + 1000 }));
afterEach(() => jest.useRealTimers());

const viaJson = (value) => JSON.parse(JSON.stringify(value));
const AUTHOR = { id: 7, name: 'Author 7' };
const TAG = { tag: 'redux' };

function fromSnapshot(resources, given = snapshot) {
  const store = createTestStore(resources);
  store.dispatch(hydrate(viaJson(given)));
  return store;
}
const fromState = (resources) =>
  createTestStore(resources, { preloadedState: { entities: viaJson(storedState) } });

describe.each([
  ['the snapshot', fromSnapshot],
  ['the stored state', fromState],
  [
    'a new snapshot of the stored state',
    (resources) => fromSnapshot(resources, dehydrate(viaJson(storedState))),
  ],
])('%s', (_, open) => {
  function setUp() {
    const blog = defineBlog();
    const store = open(blog.resources);
    const askedAfter = async (...actions) => {
      actions.forEach(store.dispatch);
      await flush();
      return blog.api.pending.map(({ args, ctx }) => ctx.cursor ?? args[0]);
    };
    return { ...blog, store, state: store.getState(), askedAfter };
  }

  it('holds its rows in order, and fills their relations', () => {
    const { posts, state } = setUp();
    expect(state.entities.posts.all_ids).toEqual(['2', '1']);
    expect(state.entities.posts.by_id).toEqual({
      1: { id: 1, title: 'First', author: 8 },
      2: { id: 2, title: 'Second', body: 'In full', author: 7, comments: ['c1'] },
    });
    expect(posts.selectors.one(state, 2)).toMatchObject({
      status: 'success',
      isFetching: false,
      data: { author: AUTHOR, comments: [{ id: 'c1', text: '</script>' }] },
    });
  });

  it('holds its alias and its failures', () => {
    const { users, store, state } = setUp();
    expect(users.selectors.one(state, 'me').data).toEqual(AUTHOR);
    expect(store.entities.selectors.failures(state)).toMatchObject([
      { resource: 'posts', id: 404, error: { code: 'not_found', status: 404 } },
      { params: { tag: '' }, error: { code: 'http', status: 422, data: { tag: 'required' } } },
    ]);
  });

  it('holds its paged list, which goes on from its cursor', async () => {
    const { posts, state, askedAfter } = setUp();
    const list = posts.selectors.list(state, TAG);
    expect(list).toMatchObject({ status: 'success', ids: ['2', '1'], hasMore: true, total: 3 });
    expect(await askedAfter(posts.actions.requestMore(TAG))).toEqual(['page-3']);
  });

  it('refreshes as many pages as the list had', async () => {
    const { api, posts, askedAfter } = setUp();
    await askedAfter(posts.actions.requestList(TAG, { force: true }));
    await api.resolve({ items: [{ id: 2 }], next: 'b' });
    await api.resolve({ items: [{ id: 1 }], next: 'c' });
    expect(api.calls).toHaveLength(2);
  });

  it('knows what is partial, and how old each answer is', async () => {
    const { posts, users, askedAfter } = setUp();
    const requests = [
      ...[1, 2, 404].map((id) => posts.actions.request(id)),
      posts.actions.requestList(TAG),
      users.actions.request('me'),
    ];
    expect(await askedAfter(...requests)).toEqual([1]);
    jest.setSystemTime(MADE_AT + 5000);
    expect(await askedAfter(...requests)).toEqual([1, 404]);
    jest.setSystemTime(MADE_AT + 60_000);
    expect(await askedAfter(...requests)).toEqual([1, 404, 2, TAG, 'me']);
  });

  it('is emptied by a reset', () => {
    const { store } = setUp();
    store.dispatch(resetEntities());
    expect(Object.values(dehydrate(store.getState().entities).slices)).toEqual(
      Array(3).fill({ rows: [], queries: [] }),
    );
  });
});

const pathsIn = (value) =>
  typeof value === 'object' && value
    ? Object.keys(value).flatMap((key) => [[key], ...pathsIn(value[key]).map((p) => [key, ...p])])
    : [];

it('with any one value spoilt, the snapshot is refused or leaves a store that works', () => {
  const { posts, users, resources } = defineBlog();
  const broken = [];
  let refusals = 0;
  for (const path of pathsIn(snapshot)) {
    for (const junk of [undefined, null, -1, '?x', [], {}, [null]]) {
      const spoilt = viaJson(snapshot);
      path.slice(0, -1).reduce((part, key) => part[key], spoilt)[path.at(-1)] = junk;
      try {
        const store = fromSnapshot(resources, spoilt);
        const state = store.getState();
        posts.selectors.list(state, TAG);
        users.selectors.one(state, 'me');
        store.entities.selectors.failures(state);
        hydrate(dehydrate(state.entities));
      } catch (error) {
        if (/^hydrate: /.test(error.message)) refusals++;
        else broken.push(`${path} = ${JSON.stringify(junk)}: ${error.message}`);
      }
    }
  }
  expect(broken).toEqual([]);
  expect(refusals).toBeGreaterThan(100);
}, 30_000);
