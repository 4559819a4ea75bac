// The loader that a team writes by hand: takeEvery, a check of the cache, normalizr and a spread.
import { serializeForHtml } from 'entity-saga/server';
import { normalize } from 'normalizr';
import { applyMiddleware, legacy_createStore as createStore } from 'redux';
import createSagaMiddleware, { END } from 'redux-saga';
import { call, put, select, takeEvery } from 'redux-saga/effects';
import { comment, joinPosts, post, user } from './normalizr.mjs';

const SCHEMAS = { post, posts: [post], user, comments: [comment] };

function reducer(state = { entities: {}, results: {} }, { type, key, entities, result }) {
  if (type === 'begin') return { ...state, results: { ...state.results, [key]: null } };
  if (type !== 'success') return state;
  const merged = { ...state.entities };
  for (const name in entities) merged[name] = { ...merged[name], ...entities[name] };
  return { entities: merged, results: { ...state.results, [key]: result } };
}

function startStore(api) {
  const inFlight = new Map();
  function* load({ name, arg, key, resolve }) {
    if (inFlight.has(key)) return inFlight.get(key).push(resolve);
    let result = yield select((state) => state.results[key]);
    if (result) return resolve(result);
    inFlight.set(key, [resolve]);
    yield put({ type: 'begin', key });
    const normalized = normalize(yield call(api[name], arg), SCHEMAS[name]);
    result = normalized.result;
    yield put({ type: 'success', key, ...normalized });
    for (const each of inFlight.get(key)) each(result);
    inFlight.delete(key);
  }
  const sagas = createSagaMiddleware();
  const store = createStore(reducer, applyMiddleware(sagas));
  sagas.run(function* () {
    yield takeEvery('request', load);
  });
  return {
    tables: () => store.getState().entities,
    state: store.getState,
    load: (name, arg) =>
      new Promise((resolve) =>
        store.dispatch({ type: 'request', name, arg, key: `${name}/${arg}`, resolve }),
      ),
    close: () => store.dispatch(END),
  };
}

export function client(api) {
  const { load, tables, close } = startStore(api);
  return { get: (id) => load('post', id).then(() => tables().posts[id]), close };
}

export async function page(api) {
  const { load, tables, state, close } = startStore(api);
  const ids = await load('posts');
  await Promise.all(
    ids.flatMap((id) => [load('user', tables().posts[id].userId), load('comments', id)]),
  );
  close();
  return serializeForHtml(state());
}

export function response(fetchAll) {
  const { load, tables, close } = startStore({ posts: fetchAll });
  return { load: () => load('posts'), toPosts: (ids) => joinPosts(tables(), ids), close };
}
