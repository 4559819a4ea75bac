import { createEntitySaga } from 'entity-saga';
import { createTestStore, flush, manualFetcher } from 'entity-saga/testing';

export const NOTHING_AMISS = { timedOut: false, pending: [], failed: [] };

export function setUp(storeOptions = {}, definition = {}) {
  const fetchOne = manualFetcher();
  const update = manualFetcher();
  const posts = createEntitySaga({ name: 'posts', retry: false, fetchOne, update, ...definition });
  const sagas = storeOptions.sagasFor?.(posts.actions);
  const store = createTestStore([posts], { ...storeOptions, sagas });
  return {
    posts,
    store,
    fetchOne,
    update,
    request: (id) => store.dispatch(posts.actions.request(id)),
    loadedIds: () => store.getState().entities.posts.all_ids,
    pendingCount: () => store.entities.selectors.pendingCount(store.getState()),
  };
}

/** Whether a promise is still waiting once everything that can run has. */
export const isWaiting = (promise) =>
  Promise.race([promise.then(() => false), flush().then(() => true)]);

/** A fetcher that answers after 10 ms. */
export const slowly = (id) => new Promise((resolve) => setTimeout(resolve, 10, { id }));

/** Runs the fake clock until the promise ends. */
export async function finish(promise) {
  promise.catch(() => {});
  await jest.runAllTimersAsync();
  return promise;
}
