import { setTimeout as sleep } from 'node:timers/promises';
import { applyMiddleware, combineReducers, legacy_createStore as createStore } from 'redux';
import createSagaMiddleware from 'redux-saga';

/** A store as an app makes it. A test store would keep every action in its log. */
export function startStore(entities, { context, middleware = [] } = {}) {
  const sagaMiddleware = createSagaMiddleware();
  const store = createStore(
    combineReducers({ entities: entities.reducer }),
    applyMiddleware(...middleware, sagaMiddleware),
  );
  return { store, task: sagaMiddleware.run(entities.rootSaga, context) };
}

/** Several rounds, since a WeakRef holds on until its turn ends and finalizers free more. */
export async function collectGarbage() {
  for (let round = 0; round < 3; round++) {
    await sleep(5);
    globalThis.gc();
  }
}

/** Whether `isDone` comes true. The patience only bounds a run that has failed. */
export async function eventually(isDone, patienceMs = 60_000) {
  const giveUpAt = Date.now() + patienceMs;
  while (!(await isDone())) {
    if (Date.now() > giveUpAt) return false;
    await sleep(10);
  }
  return true;
}

/** Runs a scenario. Its report is printed on exit, to include whatever goes wrong afterwards. */
export async function report(scenario) {
  const unhandled = [];
  process.on('unhandledRejection', (reason) => unhandled.push(String(reason)));
  let result;
  process.once('beforeExit', () => console.log(JSON.stringify({ ...result, unhandled })));
  try {
    result = await scenario();
  } catch (error) {
    console.error(error);
    process.exit(1);
  }
}
