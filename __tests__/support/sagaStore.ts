import { applyMiddleware, legacy_createStore as createStore } from 'redux';
import createSagaMiddleware from 'redux-saga';

/** Runs a saga on a new store whose state is its last action. Uncaught errors go to `errors`. */
export function runOnStore(saga) {
  const errors = [];
  const middleware = createSagaMiddleware({ onError: (error) => errors.push(error) });
  const store = createStore((_state, action) => action, applyMiddleware(middleware));
  return { dispatch: store.dispatch, task: middleware.run(saga), errors };
}

/** Runs a saga that yields `effect` and returns its result. */
export const runEffect = (effect) =>
  runOnStore(function* () {
    return yield effect;
  });
