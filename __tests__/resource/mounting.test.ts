import {
  combineEntitySagas,
  createEntitySaga,
  dispatchAndWait,
  resetEntities,
  watchRequest,
} from 'entity-saga';
import { flush, manualFetcher } from 'entity-saga/testing';
import { applyMiddleware, combineReducers, legacy_createStore as createStore } from 'redux';
import createSagaMiddleware from 'redux-saga';
import { all, call, fork, put, takeEvery, takeLatest } from 'redux-saga/effects';
import { argsOf, blog, elapse, open, outcomeOf, seeded, withIds } from '../loader/blog.js';

const echo = (id) => ({ id });

/** A store with no saga running yet. */
function mount(reducers) {
  const sagaMiddleware = createSagaMiddleware();
  const store = createStore(combineReducers(reducers), applyMiddleware(sagaMiddleware));
  return {
    store,
    run: sagaMiddleware.run,
    ask: (action) => outcomeOf(dispatchAndWait(store, action)),
  };
}

describe('reducers and sagas mounted by hand', () => {
  test('serve relations, requires and a reset, wherever selectRoot points', async () => {
    const users = createEntitySaga({
      name: 'users',
      fetchOne: (id, { context }) => ({ id, context }),
      selectRoot: (state) => state,
    });
    const posts = createEntitySaga({
      name: 'posts',
      fetchOne: (id) => ({ id, author: 7 }),
      relations: { author: users },
      requires: ({ author }) => [users.actions.request(author)],
      selectRoot: (state) => state.api,
    });
    const { store, run } = mount({
      api: combineReducers({ posts: posts.reducer }),
      users: users.reducer,
    });
    run(posts.saga);
    run(users.saga, 'visitor');
    store.dispatch(posts.actions.request(1));
    await flush();
    expect(posts.selectors.one(store.getState(), 1).data.author).toEqual({
      id: 7,
      context: 'visitor',
    });
    store.dispatch(resetEntities());
    expect(store.getState().users.all_ids).toEqual([]);
  });

  test('hear requests that a sibling saga puts as they start', async () => {
    const resources = ['a', 'b'].map((name) => createEntitySaga({ name, fetchOne: echo }));
    const { store, run } = mount({ entities: combineEntitySagas(resources).reducer });
    run(function* () {
      yield all([
        ...resources.map(({ actions }) => put(actions.request(1))),
        ...resources.map(({ saga }) => call(saga)),
      ]);
    });
    await flush();
    expect(resources.map(({ selectors }) => selectors.all(store.getState()))).toEqual([
      withIds(1),
      withIds(1),
    ]);
  });

  test('report to the console where there is no onError', async () => {
    const logged = jest.spyOn(console, 'error').mockImplementation(() => {});
    const posts = createEntitySaga({ name: 'posts', fetchOne: echo });
    const { store, run } = mount({ misplaced: posts.reducer });
    run(posts.saga);
    store.dispatch(posts.actions.request(1));
    expect(logged.mock.calls.map(([{ message }]) => message)).toEqual([
      expect.stringMatching(/selectRoot/),
    ]);
    logged.mockRestore();
  });
});

describe('running a saga again', () => {
  function routed(definition = {}) {
    const [fetchOne, create] = [manualFetcher(), manualFetcher()];
    const posts = createEntitySaga({ name: 'posts', fetchOne, create, ...definition });
    const entities = combineEntitySagas([posts]);
    const app = mount({ entities: entities.reducer });
    const one = (id) => posts.selectors.one(app.store.getState(), id);
    return { ...app, ...posts, rootSaga: entities.rootSaga, fetchOne, create, one };
  }

  test('on every route entry still makes one fetch and one write', async () => {
    const { store, run, saga, rootSaga, actions, fetchOne, create } = routed();
    run(function* () {
      yield takeEvery('route', function* () {
        yield fork(saga);
        yield put(actions.request(1));
      });
    });
    for (let i = 0; i < 3; i++) store.dispatch({ type: 'route' });
    run(rootSaga);
    store.dispatch(actions.create({}));
    await flush();
    expect([fetchOne.calls.length, create.calls.length]).toEqual([1, 1]);
  });

  test('lets the second copy carry on when the first is cancelled', async () => {
    const { run, ask, rootSaga, actions, fetchOne } = routed();
    const [first] = [run(rootSaga), run(rootSaga)];
    const answers = [ask(actions.request(1))];
    first.cancel();
    answers.push(ask(actions.request(2)));
    await fetchOne.resolve({ id: 1 });
    await fetchOne.resolve({ id: 2 });
    expect(answers.map(({ data }) => data)).toEqual(withIds(1, 2));
  });

  test('after a cancellation finds nothing pending, and loads with the new context', async () => {
    const { store, run, ask, rootSaga, actions, selectors, fetchOne, one } = routed();
    const task = run(rootSaga, 'old');
    const answers = [actions.request(1), actions.create({})].map(ask);
    task.cancel();
    await flush();
    expect(answers.map(({ error }) => error.code)).toEqual(['cancelled', 'cancelled']);
    expect([one(1).status, selectors.all(store.getState()), jest.getTimerCount()]).toEqual([
      'idle',
      [],
      0,
    ]);
    run(rootSaga, 'new');
    store.dispatch(actions.request(1));
    expect(fetchOne.pending.map(({ ctx }) => ctx.context)).toEqual(['new']);
  });

  test.each([
    ['alone', {}],
    ['in a batch', { fetchMany: () => [] }],
  ])('under takeLatest, in mid-fetch %s, ends with the record loaded', async (_, definition) => {
    const { store, run, saga, actions, fetchOne, one } = routed(definition);
    run(function* () {
      yield takeLatest('route', function* () {
        yield fork(saga);
        yield put(actions.request(1));
      });
    });
    store.dispatch({ type: 'route' });
    store.dispatch({ type: 'route' });
    await flush();
    expect([one(1).status, fetchOne.pending.length]).toEqual(['loading', 1]);
    await fetchOne.resolve({ id: 1 });
    expect(one(1)).toMatchObject({ status: 'success', isFetching: false });
  });

  test('for one resource, then cancelling it, leaves the others running', async () => {
    const { actions, posts, store, send, fetchOne } = blog({}, seeded({ id: 1 }));
    await send(watchRequest(actions.request(1), { pollMs: 100 }));
    store.run(posts.saga).cancel();
    await elapse(100);
    expect(argsOf(fetchOne)).toEqual([1]);
  });
});

describe('inject', () => {
  const fetchOne = jest.fn(echo);
  const tags = createEntitySaga({ name: 'tags', fetchOne });
  afterEach(() => void fetchOne.mockClear());

  test('adds a resource to a running store, selectable at once, and may be repeated', async () => {
    const { store, ask, send, pendingCount } = blog();
    expect(store.entities.inject(tags)).toBe(tags);
    expect(tags.selectors.one(store.getState(), 1).status).toBe('idle');
    const answer = ask(tags.actions.request(1));
    expect(pendingCount()).toBe(1);
    store.entities.inject(tags);
    await send();
    expect([answer, fetchOne.mock.calls.length]).toEqual([{ data: { id: 1 } }, 1]);
  });

  function preloaded() {
    const { store } = open([tags], { seed: { tags: withIds(1) } });
    return blog({}, { preloadedState: JSON.parse(JSON.stringify(store.getState())) });
  }

  test('finds its preloaded slice kept, and fresh', async () => {
    const { actions, store, ask, send } = preloaded();
    await send(actions.receive({ id: 5 }));
    store.entities.inject(tags);
    const answer = ask(tags.actions.request(1));
    await send();
    expect([answer, fetchOne.mock.calls]).toEqual([{ data: { id: 1 } }, []]);
  });

  test("does not find the old user's slice after a reset", async () => {
    const { store, send } = preloaded();
    await send(resetEntities());
    store.entities.inject(tags);
    expect(tags.selectors.all(store.getState())).toEqual([]);
  });

  test('mends a relation whose target was missing', async () => {
    const posts = createEntitySaga({
      name: 'posts',
      fetchOne: (id) => ({ id, tag: { id: 2 } }),
      relations: { tag: tags },
    });
    const { store, ask, send, reported } = open([posts]);
    await send(posts.actions.request(1));
    expect(reported()).toHaveLength(1);
    store.entities.inject(tags);
    const answer = ask(posts.actions.request(1));
    await send();
    expect(answer).toEqual({ data: { id: 1, tag: { id: 2 } } });
  });
});
