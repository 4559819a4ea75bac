import { cancelRequest, dispatchAndWait, putAndWait } from 'entity-saga';
import { httpError } from 'entity-saga/testing';
import { legacy_createStore as createStore } from 'redux';
import { END } from 'redux-saga';
import { call, cancelled, delay, select, take } from 'redux-saga/effects';
import { blog, elapse, outcomeOf, seeded, withAuthor, withIds } from './blog.js';

function viaSaga(store, action) {
  const task = store.run(function* () {
    try {
      return { data: yield* putAndWait(action) };
    } catch (error) {
      return { error };
    }
  });
  return task.toPromise().then(({ data, error }) => (error ? Promise.reject(error) : data));
}

describe.each([
  ['dispatchAndWait', dispatchAndWait],
  ['putAndWait', viaSaga],
])('%s', (name, wait) => {
  test("gives the selector's data, cache hit or not", async () => {
    const { actions, store, fetchList, list, one } = blog(withAuthor);
    const answer = wait(store, actions.requestList());
    await fetchList.resolve([{ id: 1, author: { id: 7 } }]);
    expect(await answer).toBe(list().data);
    expect(await wait(store, actions.requestList())).toBe(list().data);
    expect(await wait(store, actions.request(1))).toBe(one(1).data);
  });

  test('throws the error, cached or not', async () => {
    const { actions, store, fetchOne, one } = blog();
    const first = outcomeOf(wait(store, actions.request(1)));
    await fetchOne.reject(httpError(500));
    expect(first.error).toMatchObject(one(1).error);
    await expect(wait(store, actions.request(1))).rejects.toMatchObject(one(1).error);
  });

  test('serves one action object twice, each write with its own record', async () => {
    const { actions, store, create } = blog();
    const action = Object.freeze(actions.create({}));
    const answers = Promise.all([wait(store, action), wait(store, action)]);
    await create.calls[1].resolve({ id: 2 });
    await create.calls[0].resolve({ id: 1 });
    expect(await answers).toEqual(withIds(1, 2));
  });

  test('fails promptly when the saga has been cancelled', async () => {
    const { actions, store } = blog();
    store.task.cancel();
    await expect(wait(store, actions.request(1))).rejects.toThrow(/No saga is running for posts/);
  });

  test('points to drain after END', async () => {
    const { actions, store } = blog();
    store.dispatch(END);
    await expect(wait(store, actions.request(1))).rejects.toThrow(/drain/);
  });

  test('refuses a creator in place of its action', async () => {
    const { actions, store } = blog();
    await expect(wait(store, actions.request)).rejects.toThrow(`${name}: expected a request`);
  });
});

test('dispatchAndWait says so on a store with no saga middleware', async () => {
  const request = blog().actions.request(1);
  await expect(
    dispatchAndWait(
      createStore(() => 0),
      request,
    ),
  ).rejects.toThrow(/sagaMiddleware\.run/);
});

test("dispatchAndWait works from a subscriber, during the loader's own put", async () => {
  const { actions, ask, send, store, fetchOne } = blog({}, seeded({ id: 2 }));
  await send(actions.request(1));
  let answer;
  const unsubscribe = store.subscribe(() => {
    unsubscribe();
    answer = ask(actions.request(2));
  });
  await fetchOne.resolve({ id: 1 });
  expect(answer).toEqual({ data: { id: 2 } });
});

test('cancelling a saga in putAndWait leaves the load to the others', async () => {
  const { actions, store, fetchOne, one } = blog();
  store.run(putAndWait, actions.request(1)).cancel();
  await fetchOne.resolve({ id: 1 });
  expect(one(1).status).toBe('success');
});

describe('a fetcher that is a saga', () => {
  test('may select, call and wait for other requests', async () => {
    const { actions, users, ask, usersApi } = blog(
      {
        *fetchOne(id, { context }) {
          const me = yield* putAndWait(users.actions.request('me'));
          const known = yield select((state) => state.entities.users.all_ids);
          return yield call(async () => ({ id, by: me.id, known, context }));
        },
      },
      { context: 'visitor' },
    );
    const answer = ask(actions.request(1));
    await usersApi.fetchOne.resolve({ id: 7 });
    expect(answer).toEqual({ data: { id: 1, by: 7, known: ['7'], context: 'visitor' } });
  });

  test.each([
    ['cancelled', ({ send, actions }) => send(cancelRequest(actions.request(1)))],
    ['timeout', () => elapse(100)],
  ])('is cancelled when its request ends as %s', async (code, stop) => {
    let wasCancelled;
    const app = blog({
      timeoutMs: 100,
      *fetchOne() {
        try {
          yield delay(1000);
        } finally {
          wasCancelled = yield cancelled();
        }
      },
    });
    const answer = app.ask(app.actions.request(1));
    await stop(app);
    expect([answer.error.code, wasCancelled, jest.getTimerCount()]).toEqual([code, true, 0]);
  });

  test('that END cuts short does not pass for a confirmed write', async () => {
    const { actions, ask, send, ids } = blog(
      {
        *remove() {
          yield take('confirmed');
        },
      },
      seeded({ id: 1 }),
    );
    const answer = ask(actions.remove(1));
    await send(END);
    expect([answer.error.code, ids()]).toEqual(['cancelled', ['1']]);
  });

  test('is retried like any other', async () => {
    let attempts = 0;
    const { actions, ask } = blog({
      retry: {},
      *fetchOne(id) {
        yield delay(1);
        if (++attempts < 2) throw new Error('down');
        return { id };
      },
    });
    const answer = ask(actions.request(1));
    await elapse(1000);
    expect(answer).toEqual({ data: { id: 1 } });
  });
});
