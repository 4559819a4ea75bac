import { createEntitySaga, dispatchAndWait, restEndpoints } from 'entity-saga';
import { createTestStore } from 'entity-saga/testing';
import { httpServer } from '../support/httpServer.js';

/** A store of posts that `restEndpoints` loads, with each action as an awaitable call. */
export function restStore(options, definition = {}, storeOptions = {}) {
  const posts = createEntitySaga({
    name: 'posts',
    retry: false,
    ...restEndpoints(options),
    ...definition,
  });
  const store = createTestStore([posts], storeOptions);
  const calls = Object.entries(posts.actions).map(([verb, creator]) => [
    verb,
    (...args) => dispatchAndWait(store, creator(...args)),
  ]);
  return {
    ...Object.fromEntries(calls),
    posts,
    store,
    rows: () => store.getState().entities.posts.by_id,
    list: (params) => posts.selectors.list(store.getState(), params),
    /** All that could end up in a page or a log. */
    exposed: () => JSON.stringify([store.getState(), store.actions]),
  };
}

/** The same, on `/posts` of a new server. `options` may be a function of the server's URL. */
export async function restApi(reply, options = {}, definition = {}, storeOptions = {}) {
  const server = await httpServer(reply);
  const own = typeof options === 'function' ? options(server.url) : options;
  return {
    server,
    ...restStore({ url: `${server.url}/posts`, ...own }, definition, storeOptions),
  };
}

export const invalidResponse = (pattern) => ({
  code: 'invalid_response',
  message: expect.stringMatching(pattern),
});
