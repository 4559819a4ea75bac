import { createEntitySaga, dispatchAndWait } from 'entity-saga';
import { createTestStore, flush, manualFetcher } from 'entity-saga/testing';

const stores = [];

beforeEach(() => void jest.useFakeTimers());

// A test that expects onError to be called takes the errors with `reported()`. Any other fails it.
afterEach(() => {
  const errors = stores.flatMap((store) => store.errors);
  for (const store of stores.splice(0)) store.task.cancel();
  jest.useRealTimers();
  expect(errors).toEqual([]);
});

/** Moves the fake clock on, and lets what follows from that run. */
export async function elapse(ms) {
  await flush();
  await jest.advanceTimersByTimeAsync(ms);
  await flush();
}

/** An object that gains `data` or `error` when the promise settles, so a hang fails at once. */
export function outcomeOf(promise) {
  const outcome = {};
  promise.then(
    (data) => Object.assign(outcome, { data }),
    (error) => Object.assign(outcome, { error }),
  );
  return outcome;
}

/** A test store that is stopped after the test. */
export function open(resources, options = {}) {
  const store = createTestStore(resources, options);
  stores.push(store);
  return {
    store,
    ask: (action) => outcomeOf(dispatchAndWait(store, action)),
    send(...actions) {
      actions.forEach((action) => store.dispatch(action));
      return flush();
    },
    types: () => store.actions.map(({ type }) => type),
    reported: () => store.errors.splice(0).map(({ message }) => message),
    pendingCount: () => store.entities.selectors.pendingCount(store.getState()),
    failures: () => store.entities.selectors.failures(store.getState()),
  };
}

const manualApi = () => ({
  fetchOne: manualFetcher(),
  fetchList: manualFetcher(),
  create: manualFetcher(),
  update: manualFetcher(),
  remove: manualFetcher(),
});

/**
 * Posts and users on one store, every fetcher answered by hand and never retried. `definition`
 * overrides that of posts, and may be a function of the users resource.
 */
export function blog(definition = {}, options = {}) {
  const api = manualApi();
  const usersApi = manualApi();
  const users = createEntitySaga({ name: 'users', retry: false, ...usersApi });
  const posts = createEntitySaga({
    name: 'posts',
    retry: false,
    ...api,
    ...(typeof definition === 'function' ? definition(users) : definition),
  });
  const opened = open([posts, users], options);
  const { getState } = opened.store;
  return {
    ...opened,
    ...api,
    usersApi,
    posts,
    users,
    actions: posts.actions,
    one: (id) => posts.selectors.one(getState(), id),
    list: (params = {}) => posts.selectors.list(getState(), params),
    all: () => posts.selectors.all(getState()),
    rows: (name = 'posts') => getState().entities[name].by_id,
    ids: (name = 'posts') => getState().entities[name].all_ids,
  };
}

export const seeded = (...posts) => ({ seed: { posts } });
export const withAuthor = (users) => ({ relations: { author: users } });
export const withIds = (...ids) => ids.map((id) => ({ id }));
export const argsOf = (fetcher) => fetcher.calls.map(({ args }) => args[0]);
