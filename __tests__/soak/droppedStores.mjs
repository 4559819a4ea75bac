import { END } from 'redux-saga';
import {
  combineEntitySagas,
  createEntitySaga,
  dehydrate,
  dispatchAndWait,
  restEndpoints,
  unwatchRequest,
  watchRequest,
} from 'entity-saga';
import { drain, settle } from 'entity-saga/server';
import { startFlakyServer } from './flakyServer.mjs';
import { collectGarbage, eventually, report, startStore } from './harness.mjs';

const STORES_PER_ENDING = 20;
const DAY_MS = 24 * 60 * 60 * 1000;

function define(url) {
  const settings = { ttlMs: DAY_MS, errorTtlMs: DAY_MS, gcMs: DAY_MS, timeoutMs: DAY_MS };
  const shared = (name) => ({
    name,
    ...restEndpoints({ url: `${url}/${name}`, batchParam: 'id' }),
    ...settings,
    retry: { times: 1, baseMs: 1 },
  });
  const users = createEntitySaga(shared('users'));
  const posts = createEntitySaga({
    ...shared('posts'),
    relations: { author: users },
    requires: (post) => [users.actions.request(post.ownerId)],
  });
  return { posts, entities: combineEntitySagas([posts, users]) };
}

report(async () => {
  const server = await startFlakyServer();
  // One definition for all the stores, which stays alive, as on a server.
  const { posts, entities } = define(server.url);
  const { request, requestList, update } = posts.actions;
  const held = [];
  // On the global, so that no optimizer can let go of it early.
  globalThis.longLived = { posts, entities, held };

  const watchAndRelease = (store) => {
    store.dispatch(watchRequest(request(7), { pollMs: DAY_MS }));
    store.dispatch(watchRequest(request(8)));
    store.dispatch(unwatchRequest(request(8)));
  };
  const endings = {
    drained: (store, task) => drain(store, task),
    'drained at a deadline': (store, task) => drain(store, task, { timeoutMs: 0 }),
    'ended with END': (store, task) => (store.dispatch(END), task.toPromise()),
    'settled but never drained': (store) => settle(store),
    'dropped in mid-fetch': () => {},
    'watched and drained': (store, task) => (watchAndRelease(store), drain(store, task)),
    'watched and cancelled': (store, task) => (watchAndRelease(store), task.cancel()),
    'still held': (store) => (held.push(store), settle(store)),
  };

  /** Serves a page. Gives weak references to the parts of its store, which may each leak alone. */
  async function serve(end) {
    const context = { token: 'secret' };
    const { store, task } = startStore(entities, { context });
    store.dispatch(posts.actions.receive({ id: 99, author: { id: 98 } }));
    await dispatchAndWait(store, requestList({ from: 1 })).catch(() => {});
    store.dispatch(request(6));
    store.dispatch(update(1, { body: 'edited' }));
    await end(store, task);

    const state = store.getState();
    const { one, list, all, byId } = posts.selectors;
    const results = [
      one(state, 99),
      list(state, { from: 1 }),
      all(state),
      dehydrate(state.entities),
    ];
    entities.selectors.failures(state);
    const parts = { store, dispatch: store.dispatch, state, row: byId(state, 99) };
    return [...Object.values(parts), results[0].data, context].map((part) => new WeakRef(part));
  }

  const references = {};
  for (const [name, end] of Object.entries(endings)) {
    references[name] = await Promise.all(
      Array.from({ length: STORES_PER_ENDING }, () => serve(end)),
    );
  }
  server.close();

  const alive = {};
  await eventually(async () => {
    await collectGarbage();
    for (const [name, stores] of Object.entries(references)) {
      alive[name] = stores.filter((parts) => parts.some((part) => part.deref())).length;
    }
    return Object.values(alive).reduce((sum, each) => sum + each) <= held.length;
  }, 15_000);
  const timers = process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length;
  return { alive, timers };
});
