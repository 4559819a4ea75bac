import { entities, type ApiContext } from 'entity-saga/sagas';
import { applyMiddleware, combineReducers, legacy_createStore as createStore } from 'redux';
import createSagaMiddleware from 'redux-saga';

// The API is part of this app. Next.js sets PORT to the port that it listens on.
const apiUrl = () =>
  typeof window === 'undefined' ? `http://127.0.0.1:${process.env.PORT}/api` : '/api';

/** A store for one page request on the server, or for one visit in the browser. */
export function makeStore(context: ApiContext = { baseUrl: apiUrl() }) {
  const sagaMiddleware = createSagaMiddleware();
  const reducer = combineReducers({ entities: entities.reducer });
  const store = createStore(reducer, undefined, applyMiddleware(sagaMiddleware));
  const task = sagaMiddleware.run(entities.rootSaga, context);
  return { store, task };
}
