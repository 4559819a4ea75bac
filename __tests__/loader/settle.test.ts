import { getEventListeners } from 'node:events';
import { END } from 'redux-saga';
import { delay, put, take, takeEvery } from 'redux-saga/effects';
import { createEntitySaga, dispatchAndWait, putAndWait, settle, tracked } from 'entity-saga';
import { flush, httpError } from 'entity-saga/testing';
import { finish, isWaiting, NOTHING_AMISS, setUp, slowly } from '../server/setup';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

describe('settle', () => {
  it('resolves on an idle store without a timer', async () => {
    expect(await settle(setUp().store)).toEqual(NOTHING_AMISS);
  });

  it('waits for reads and writes, and closes nothing', async () => {
    const { posts, store, fetchOne, update, request, loadedIds } = setUp();
    request(1);
    store.dispatch(posts.actions.update(2, { title: 'New' }));
    const settled = settle(store);
    await fetchOne.resolve({ id: 1 });
    expect(await isWaiting(settled)).toBe(true);
    await update.resolve({ id: 2 });
    expect(await settled).toEqual(NOTHING_AMISS);

    request(3);
    const again = settle(store);
    await fetchOne.resolve({ id: 3 });
    await again;
    expect(loadedIds()).toEqual(['1', '2', '3']);
  });

  it('waits for a batch window, a back-off and what records require', async () => {
    const fetchMany = jest.fn((ids) => ids.map((id) => ({ id }))).mockRejectedValueOnce('down');
    const made = setUp(
      {},
      {
        fetchOne: undefined,
        fetchMany,
        batch: { windowMs: 50 },
        retry: { times: 1, delayMs: () => 500 },
        requires: ({ id }) => (id < 3 ? [made.posts.actions.request(id + 1)] : []),
      },
    );
    made.request(1);
    expect(await finish(settle(made.store).then(made.loadedIds))).toEqual(['1', '2', '3']);
  });

  it('waits for the request that an async function makes next', async () => {
    const { posts, store, loadedIds } = setUp({}, { fetchOne: slowly });
    const load = async (id) => await dispatchAndWait(store, posts.actions.request(id));
    void load(1).then(() => load(2));
    expect(await finish(settle(store).then(loadedIds))).toEqual(['1', '2']);
  });

  it('names failed reads and writes', async () => {
    const { posts, store, fetchOne, update, request } = setUp();
    request('a');
    store.dispatch(posts.actions.update(2, {}));
    const settled = settle(store);
    await fetchOne.reject(httpError(404));
    await update.reject();
    expect((await settled).failed).toEqual(['posts.request("a")', 'posts.update(2)']);
  });

  it('names the failure of a resource that is injected meanwhile', async () => {
    const { store, fetchOne, request } = setUp();
    request(1);
    const settled = settle(store);
    await flush();
    const users = store.entities.inject(createEntitySaga({ name: 'users', fetchOne: () => null }));
    store.dispatch(users.actions.request(7));
    await fetchOne.resolve({ id: 1 });
    expect((await settled).failed).toEqual(['users.request(7)']);
  });

  it.each([
    ['its deadline', () => jest.advanceTimersByTimeAsync(100)],
    ['its signal', (controller) => controller.abort()],
  ])('stops at %s, names what is pending and aborts nothing', async (_, cutShort) => {
    const { store, fetchOne, request } = setUp();
    const controller = new AbortController();
    request(1);
    const settled = settle(store, { timeoutMs: 100, signal: controller.signal });
    expect(await isWaiting(settled)).toBe(true);
    await cutShort(controller);
    expect(await settled).toEqual({ timedOut: true, pending: ['posts.request(1)'], failed: [] });
    expect(fetchOne.pending).toHaveLength(1);
  });

  it('leaves no timer and no listener on its signal', async () => {
    const { signal } = new AbortController();
    await settle(setUp().store, { timeoutMs: 100, signal });
    expect([jest.getTimerCount(), getEventListeners(signal, 'abort')]).toEqual([0, []]);
  });

  it('resolves when the saga is cancelled under it', async () => {
    const { store, request } = setUp();
    request(1);
    const settled = settle(store);
    await flush();
    store.task.cancel();
    expect(await settled).toEqual(NOTHING_AMISS);
  });

  it.each([-1, NaN, 'soon'])('refuses a timeoutMs of %p', async (timeoutMs) => {
    await expect(settle(setUp().store, { timeoutMs })).rejects.toThrow(/timeoutMs must be/);
  });
});

describe('tracked', () => {
  it('holds settle while its worker runs, is named in pending, and passes values on', async () => {
    const { store } = setUp();
    const task = store.run(
      tracked(function* signIn(greeting) {
        return `${greeting} ${(yield take('signedIn')).name}`;
      }),
      'Hello',
    );
    expect((await finish(settle(store, { timeoutMs: 10 }))).pending).toEqual(['tracked(signIn)']);
    store.dispatch({ type: 'signedIn', name: 'you' });
    expect(await settle(store)).toEqual(NOTHING_AMISS);
    expect(task.result()).toBe('Hello you');
  });

  it('lets go when its worker is cancelled, or ends at once', async () => {
    const { store } = setUp();
    store.run(tracked(() => 1));
    store.run(tracked(() => new Promise(() => {}))).cancel();
    expect(await isWaiting(settle(store))).toBe(false);
  });

  it('holds settle for each action of a watcher', async () => {
    const sagasFor = ({ request }) => [
      function* () {
        yield takeEvery(
          'open',
          tracked(function* ({ id }) {
            yield delay(100 * id);
            yield put(request(id));
          }),
        );
      },
    ];
    const { store, loadedIds } = setUp({ sagasFor }, { fetchOne: slowly });
    for (const id of [1, 2]) store.dispatch({ type: 'open', id });
    expect(await finish(settle(store).then(loadedIds))).toEqual(['1', '2']);
  });
});

describe('the classic END', () => {
  it('finishes what is in flight, in a batch, and required', async () => {
    const made = setUp(
      {},
      {
        fetchOne: slowly,
        fetchMany: (ids) => Promise.all(ids.map(slowly)),
        batch: { windowMs: 50 },
        requires: ({ id }) => (id < 4 ? [made.posts.actions.request(id + 2)] : []),
      },
    );
    [1, 2].forEach(made.request);
    made.store.dispatch(END);
    const ids = await finish(made.store.task.toPromise().then(made.loadedIds));
    expect([...ids].sort()).toEqual(['1', '2', '3', '4', '5']);
  });

  it('makes a later putAndWait throw, pointing to drain', async () => {
    const { posts, store, fetchOne } = setUp();
    const task = store.run(function* () {
      yield delay(10);
      try {
        return yield* putAndWait(posts.actions.request(1));
      } catch (error) {
        return error.message;
      }
    });
    store.dispatch(END);
    expect(await finish(task.toPromise())).toMatch(/use drain\(store, task\)/);
    expect(fetchOne.calls).toHaveLength(0);
  });
});
