import { createEntitySaga, dispatchAndWait, putAndWait } from 'entity-saga';
import { createTestStore, flush } from 'entity-saga/testing';
import { put, takeEvery } from 'redux-saga/effects';
import { z } from 'zod';

const fetched = jest.fn((id, { context }) => ({ id, context }));
const users = createEntitySaga({ name: 'users', fetchOne: fetched });
const posts = createEntitySaga({
  name: 'posts',
  partial: true,
  fetchOne: fetched,
  fetchList: fetched,
  relations: { author: users },
});
const post = { id: 1, author: { id: 7 } };

describe.each(['useRealTimers', 'useFakeTimers'])('createTestStore, after jest.%s', (useTimers) => {
  beforeEach(() => {
    jest[useTimers]();
    fetched.mockClear();
  });
  afterEach(() => void jest.useRealTimers());

  test('seeds full, fresh records with their nested ones, and logs none of that', async () => {
    const store = createTestStore([posts, users], { seed: { posts: [post] } });
    expect(store.actions).toEqual([]);
    expect(await dispatchAndWait(store, posts.actions.request(1))).toEqual(post);
    expect(await dispatchAndWait(store, users.actions.request(7))).toEqual({ id: 7 });
    expect(fetched).not.toHaveBeenCalled();
  });

  test('seeds lists', async () => {
    const request = posts.actions.requestList({ tag: 'a' });
    const store = createTestStore([posts, users], { seedLists: [[request, [{ id: 2 }, post]]] });
    expect(await dispatchAndWait(store, request)).toEqual([{ id: 2 }, post]);
    expect(fetched).not.toHaveBeenCalled();
  });

  test("runs the app's sagas and reducers, passes the context and logs public actions", async () => {
    const store = createTestStore([users], {
      context: 'visitor',
      reducers: { me: (state = null, { type, payload }) => (type === 'hello' ? payload : state) },
      sagas: [
        function* () {
          yield put({ type: 'hello', payload: yield* putAndWait(users.actions.request(7)) });
        },
      ],
    });
    await flush();
    expect(store.getState().me).toEqual({ id: 7, context: 'visitor' });
    expect(store.actions.map(({ type }) => type)).toEqual([
      'users/request',
      'users/begin',
      'users/success',
      'hello',
    ]);
  });

  test("stops the app's sagas with its task", () => {
    const heard = jest.fn();
    const store = createTestStore([users], {
      sagas: [
        function* () {
          yield takeEvery('ping', heard);
        },
      ],
    });
    store.dispatch({ type: 'ping' });
    store.task.cancel();
    store.dispatch({ type: 'ping' });
    expect(heard).toHaveBeenCalledTimes(1);
  });

  test('keeps what onError hears, and passes it on', async () => {
    const onError = jest.fn();
    const store = createTestStore([users], { onError });
    store.dispatch(posts.actions.request(1));
    await flush();
    expect(store.errors).toHaveLength(1);
    expect(onError.mock.calls).toEqual([store.errors]);
  });
});

describe('createTestStore refuses', () => {
  const list = posts.actions.requestList();
  const slow = createEntitySaga({
    name: 'slow',
    validate: z.object({ id: z.number() }).refine(async () => true),
  });

  test.each([
    ['a seed of an unknown resource', { seed: { posts: [] } }, /seed names posts/],
    ['a seed without an id', { seed: { users: [{}] } }, /users seed: record 0 has no id/],
    ['a seed that is no array', { seed: { users: { id: 1 } } }, /users.*array/],
    ['a seed that needs asynchronous validation', { seed: { slow: [{ id: 1 }] } }, /receive/],
    ['a list of an unknown resource', { seedLists: [[list, []]] }, /seedLists names posts/],
    [
      'a list named by a by-id request',
      { seedLists: [[users.actions.request(1), []]] },
      /requestList/,
    ],
  ])('%s', (_, options, message) => {
    expect(() => createTestStore([users, slow], options)).toThrow(message);
  });
});
