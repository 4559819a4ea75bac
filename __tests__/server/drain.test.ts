import { END, eventChannel } from 'redux-saga';
import { delay, put, take, takeEvery } from 'redux-saga/effects';
import { createEntitySaga, dehydrate, putAndWait, resetEntities, watchRequest } from 'entity-saga';
import { drain, settle, tracked } from 'entity-saga/server';
import { createTestStore, flush, httpError, manualFetcher } from 'entity-saga/testing';
import { finish, isWaiting, NOTHING_AMISS, setUp, slowly } from './setup';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

const withSaga = (saga, definition = { fetchOne: slowly }) =>
  setUp({ sagasFor: (actions) => [() => saga(actions)] }, definition);

describe('loading', () => {
  it("loads what an app saga requests on another request's success", async () => {
    const { store, request, loadedIds } = withSaga(function* ({ success, request }) {
      yield takeEvery(success, function* ({ meta }) {
        if (meta.id < 3) yield put(request(meta.id + 1));
      });
    });
    request(1);
    expect(await finish(drain(store, store.task))).toEqual(NOTHING_AMISS);
    expect(loadedIds()).toEqual(['1', '2', '3']);
    expect([store.task.isRunning(), store.task.isCancelled()]).toEqual([false, false]);
  });

  it('loads what the page requests after the app shell has waited', async () => {
    const { store, request, loadedIds } = setUp({}, { fetchOne: slowly });
    request(1);
    await finish(settle(store));
    request(2);
    await finish(drain(store, store.task));
    expect(loadedIds()).toEqual(['1', '2']);
  });

  it('holds END back for a tracked saga that goes on to take', async () => {
    const { store, loadedIds } = withSaga(
      tracked(function* ({ request, success }) {
        yield delay(100);
        yield put(request(1));
        yield take(success);
        yield put(request(2));
      }),
    );
    await finish(drain(store, store.task));
    expect(loadedIds()).toEqual(['1', '2']);
  });

  it('resolves for failed loads, and names them', async () => {
    const { store, fetchOne, request } = setUp();
    request(1);
    const drained = drain(store, store.task);
    await fetchOne.reject(httpError(500));
    expect(await drained).toEqual({ ...NOTHING_AMISS, failed: ['posts.request(1)'] });
  });

  it('can be called twice, at once or in turn', async () => {
    const { store, loadedIds } = withSaga(function* ({ request }) {
      yield delay(100);
      yield put(request(1));
    });
    const both = Promise.all([drain(store, store.task), drain(store, store.task)]);
    expect(await finish(both)).toEqual([NOTHING_AMISS, NOTHING_AMISS]);
    expect(loadedIds()).toEqual(['1']);
    expect(await drain(store, store.task)).toEqual(NOTHING_AMISS);
  });

  it('waits for loads in flight when END was dispatched already', async () => {
    const { store, request, loadedIds } = setUp({}, { fetchOne: slowly });
    request(1);
    store.dispatch(END);
    expect(await finish(drain(store, store.task).then(loadedIds))).toEqual(['1']);
  });
});

describe('after END', () => {
  it('loads each request once, awaited or not', async () => {
    const fetchOne = jest.fn(slowly);
    const { store, loadedIds } = withSaga(
      function* ({ request }) {
        yield delay(100);
        const { id } = yield* putAndWait(request(1));
        yield* putAndWait(request(1));
        yield put(request(id + 1, { force: true }));
      },
      { fetchOne },
    );
    expect(await finish(drain(store, store.task))).toEqual(NOTHING_AMISS);
    expect(loadedIds()).toEqual(['1', '2']);
    expect(fetchOne).toHaveBeenCalledTimes(2);
  });

  it('loads what a saga requests as END stops it', async () => {
    const { store, loadedIds } = withSaga(function* ({ request }) {
      try {
        yield take('never');
      } finally {
        yield put(request(1));
      }
    });
    await finish(drain(store, store.task));
    expect(loadedIds()).toEqual(['1']);
  });

  it('sends writes once and in order, and names those that fail', async () => {
    const update = jest.fn(async (id, { title }) => {
      await slowly();
      if (!title) throw httpError(422);
      return { id, title };
    });
    const { store } = withSaga(
      function* (actions) {
        yield delay(100);
        for (const title of ['A', 'B', '']) yield put(actions.update(1, { title }));
      },
      { update },
    );
    expect((await finish(drain(store, store.task))).failed).toEqual(['posts.update(1)']);
    expect(update.mock.calls.map(([, { title }]) => title)).toEqual(['A', 'B', '']);
    expect(store.getState().entities.posts.by_id[1].title).toBe('B');
  });

  it('obeys a reset', async () => {
    const { store, loadedIds } = withSaga(function* ({ request }) {
      yield delay(100);
      yield put(request(1));
      yield put(resetEntities());
      yield put(request(2));
    });
    await finish(drain(store, store.task));
    expect(loadedIds()).toEqual(['2']);
  });

  it('loads a watched request, and starts no poll', async () => {
    const fetchOne = jest.fn(slowly);
    const { store } = withSaga(
      function* ({ request }) {
        yield delay(100);
        yield put(watchRequest(request(1), { pollMs: 5 }));
      },
      { fetchOne },
    );
    expect(await finish(drain(store, store.task))).toEqual(NOTHING_AMISS);
    expect(fetchOne).toHaveBeenCalledTimes(1);
  });
});

describe('cut short', () => {
  it('ends at 10 s when an app saga waits for ever, with the data intact', async () => {
    const { store, request, loadedIds } = withSaga(function* () {
      yield take(eventChannel(() => () => {}));
    });
    request(1);
    const drained = drain(store, store.task);
    await jest.advanceTimersByTimeAsync(9_999);
    expect(await isWaiting(drained)).toBe(true);
    await jest.advanceTimersByTimeAsync(1);
    expect(await drained).toEqual({ ...NOTHING_AMISS, timedOut: true });
    expect([loadedIds(), store.task.isCancelled()]).toEqual([['1'], true]);
  });

  describe.each([
    ['before END', 0],
    ['after END', 50],
  ])('with a read and a write begun %s', (_, delayMs) => {
    it.each([
      ['its deadline', () => jest.advanceTimersByTimeAsync(50)],
      ['its signal', (controller) => controller.abort()],
    ])('%s aborts them, and leaves nothing loading', async (_, cutShort) => {
      const { posts, store, fetchOne, update, pendingCount } = withSaga(function* (actions) {
        if (delayMs) yield delay(delayMs);
        yield put(actions.request(1));
        yield put(actions.update(2, {}));
      }, {});
      const controller = new AbortController();
      const drained = drain(store, store.task, { timeoutMs: 100, signal: controller.signal });
      await jest.advanceTimersByTimeAsync(50);
      await cutShort(controller);
      expect(await drained).toEqual({
        timedOut: true,
        pending: ['posts.request(1)', 'posts.update(2)'],
        failed: [],
      });
      expect([fetchOne.calls[0].isAborted, update.calls[0].isAborted]).toEqual([true, true]);
      expect(posts.selectors.one(store.getState(), 1).status).toBe('idle');
      expect([pendingCount(), jest.getTimerCount()]).toEqual([0, 0]);
    });
  });

  it('sends no gathered batch for a visitor who has gone already', async () => {
    const fetchMany = manualFetcher();
    const { store, request, pendingCount } = setUp({}, { fetchMany, batch: { windowMs: 50 } });
    [1, 2].forEach(request);
    const { timedOut } = await drain(store, store.task, { signal: AbortSignal.abort() });
    await flush();
    expect([timedOut, pendingCount(), jest.getTimerCount()]).toEqual([true, 0, 0]);
    expect(fetchMany.calls).toEqual([]);
  });

  it('leaves no timer of a back-off', async () => {
    const { store, fetchOne, request } = setUp({}, { retry: { times: 1, delayMs: () => 5000 } });
    request(1);
    const drained = drain(store, store.task, { timeoutMs: 100 });
    await fetchOne.reject();
    await jest.advanceTimersByTimeAsync(100);
    expect((await drained).pending).toEqual(['posts.request(1)']);
    expect(jest.getTimerCount()).toBe(0);
  });
});

describe('a crash', () => {
  beforeEach(() => jest.spyOn(console, 'error').mockImplementation(() => {}));
  afterEach(() => jest.restoreAllMocks());

  it.each(['before', 'while settling', 'after END'])('%s rejects the drain', async (when) => {
    const { store, fetchOne, request, pendingCount } = withSaga(function* ({ request }) {
      if (when !== 'before') yield delay(50);
      yield put(request(2));
      throw new Error('bug');
    }, {});
    if (when === 'while settling') request(1);
    await expect(finish(drain(store, store.task))).rejects.toThrow('bug');
    expect([pendingCount(), fetchOne.pending.length]).toEqual([0, 0]);
  });
});

it('refuses something that is no task', async () => {
  await expect(drain(setUp().store, undefined)).rejects.toThrow(/expected the task/);
});

describe('isolation', () => {
  it("neither shows nor waits for another store's data", async () => {
    const fetchOne = manualFetcher();
    const users = createEntitySaga({ name: 'users', fetchOne });
    const stores = ['a', 'b'].map((token) => createTestStore([users], { context: { token } }));
    const drains = stores.map((store) => {
      store.dispatch(users.actions.request('me'));
      return drain(store, store.task);
    });
    await flush();
    expect(fetchOne.calls.map(({ ctx }) => ctx.context.token)).toEqual(['a', 'b']);
    await fetchOne.calls[1].resolve({ id: 2 });
    expect(await Promise.all(drains.map(isWaiting))).toEqual([true, false]);
    await fetchOne.resolve({ id: 1 });
    expect(stores.map((store) => store.getState().entities.users.all_ids)).toEqual([['1'], ['2']]);
  });

  it('leaves no timer with a 24-hour lifetime', async () => {
    const { store, request } = setUp({}, { ttlMs: 86_400_000, fetchOne: async (id) => ({ id }) });
    request(1);
    await drain(store, store.task);
    expect(dehydrate(store.getState().entities).slices.posts.rows).toHaveLength(1);
    expect(jest.getTimerCount()).toBe(0);
  });
});
