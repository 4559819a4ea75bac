import { entities, rootSaga, type ApiContext } from 'entity-saga/sagas';
import { applyMiddleware, combineReducers, legacy_createStore as createStore } from 'redux';
import createSagaMiddleware from 'redux-saga';
import { callsReducer, type Call } from './calls.js';

const reducer = combineReducers({ entities: entities.reducer, calls: callsReducer });

export type State = ReturnType<typeof reducer>;

/** The server makes one for each visit, and the browser one for its lifetime. */
export function createBlogStore(api: ApiContext, calls: Call[] = []) {
  const sagaMiddleware = createSagaMiddleware();
  const store = createStore(reducer, { calls }, applyMiddleware(sagaMiddleware));
  return { store, task: sagaMiddleware.run(rootSaga, api) };
}
