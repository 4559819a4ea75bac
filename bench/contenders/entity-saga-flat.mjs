import { settle } from 'entity-saga';
import { feed, nested, startStore } from './entity-saga.mjs';

/** Stores the rows and stops there, as normalizr does. The relations are filled in by the check. */
export function response(fetchAll) {
  const { store, task } = startStore(nested, fetchAll);
  return {
    load: () => (store.dispatch(feed.actions.requestList()), settle(store)),
    toPosts: () => feed.selectors.list(store.getState()).data,
    close: () => task.cancel(),
  };
}
