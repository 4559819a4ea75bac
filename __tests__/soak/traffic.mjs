import {
  cancelRequest,
  combineEntitySagas,
  createEntitySaga,
  dispatchAndWait,
  restEndpoints,
  unwatchRequest,
  watchRequest,
} from 'entity-saga';
import { drain } from 'entity-saga/server';
import { postOf, startFlakyServer } from './flakyServer.mjs';
import { collectGarbage, eventually, report, startStore } from './harness.mjs';

const REQUESTS = Number(process.argv[2]);
const ROUNDS = 10;
const VISITORS = 400;

function define(url, onError) {
  const settings = {
    gcMs: 100,
    batch: { windowMs: 5, maxSize: 50 },
    timeoutMs: 8000,
    retry: { times: 2, baseMs: 1, maxMs: 10 },
  };
  const rest = (name) => restEndpoints({ url: `${url}/${name}`, batchParam: 'id' });
  const users = createEntitySaga({ name: 'users', ...rest('users'), ...settings, concurrency: 40 });
  const posts = createEntitySaga({
    name: 'posts',
    ...rest('posts'),
    ...settings,
    relations: { author: users },
    requires: (post) => [users.actions.request(post.ownerId)],
  });
  return { posts, entities: combineEntitySagas([posts, users], { onError }) };
}

report(async () => {
  const server = await startFlakyServer({ unansweredCalls: [5, 25, 45] });
  const errors = [];
  const { posts, entities } = define(server.url, (error) => errors.push(String(error)));
  const verbs = { begin: 0, success: 0, failure: 0 };
  const countVerbs = () => (next) => (action) => {
    const [, verb] = action.type.split('/');
    if (verb in verbs) verbs[verb]++;
    return next(action);
  };
  const { store, task } = startStore(entities, { middleware: [countVerbs] });

  const outcomes = {};
  const count = (outcome) => (outcomes[outcome] = (outcomes[outcome] ?? 0) + 1);
  const tryTo = (action) => dispatchAndWait(store, action).catch(() => {});

  /** Shows a record or a list that is new to the store, perhaps acts on it, and lets it go. */
  async function visit(n) {
    const id = n * 10;
    const isList = n % 100 === 1;
    const request = isList ? posts.actions.requestList({ from: id }) : posts.actions.request(id);
    const shown = dispatchAndWait(store, watchRequest(request));
    if (n % 101 === 0) setImmediate(() => store.dispatch(cancelRequest(request)));
    if (n % 47 === 0 && !isList) setImmediate(() => store.dispatch(posts.actions.invalidate(id)));
    try {
      const data = await shown;
      count((isList ? data[0] : data).body === postOf(id).body ? 'loaded' : 'wrong');
      if (n % 200 === 2) await tryTo(posts.actions.update(id, { body: 'edited' }));
      if (n % 1000 === 3) await tryTo(posts.actions.remove(id));
    } catch (error) {
      count(error.code ?? 'wrong');
    }
    store.dispatch(unwatchRequest(request));
  }

  const leftInStore = () => {
    const state = store.getState();
    const { pendingCount, failures } = entities.selectors;
    const rows = Object.values(state.entities).flatMap((slice) => slice.all_ids).length;
    return { rows, pending: pendingCount(state), failures: failures(state).length };
  };

  let started = 0;
  let hanging = 0;
  const heapBytes = [];
  for (let round = 1; round <= ROUNDS; round++) {
    for (let visitor = 0; visitor < VISITORS; visitor++) {
      void (async () => {
        for (hanging++; started < (REQUESTS * round) / ROUNDS;) await visit(++started);
        hanging--;
      })();
    }
    if (!(await eventually(() => !hanging, 300_000))) break;
    const isEmpty = () => Object.values(leftInStore()).every((left) => !left);
    if (!(await eventually(isEmpty, 30_000))) break;
    await collectGarbage();
    heapBytes.push(process.memoryUsage().heapUsed);
  }

  const left = leftInStore();
  const { timedOut, pending, failed } = await drain(store, task);
  const drained = { timedOut, pending: pending.length, failed: failed.length };
  server.close();
  return { outcomes, hanging, left, verbs, errors, heapBytes, drained, server: server.counts };
});
