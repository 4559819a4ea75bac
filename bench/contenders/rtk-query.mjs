import { configureStore } from '@reduxjs/toolkit';
import { createApi, fakeBaseQuery } from '@reduxjs/toolkit/query';
import { serializeForHtml } from 'entity-saga/server';

const endpoint = (name) => ({
  queryFn: async (arg, { extra }) => ({ data: await extra[name](arg) }),
});
const service = createApi({
  baseQuery: fakeBaseQuery(),
  endpoints: (build) =>
    Object.fromEntries(
      ['post', 'posts', 'user', 'comments'].map((name) => [name, build.query(endpoint(name))]),
    ),
});

function startStore(api) {
  const store = configureStore({
    reducer: { [service.reducerPath]: service.reducer },
    middleware: (defaults) =>
      defaults({ thunk: { extraArgument: api } }).concat(service.middleware),
  });
  return {
    store,
    load: (name, arg) =>
      store.dispatch(service.endpoints[name].initiate(arg, { subscribe: false })).unwrap(),
    close: () => store.dispatch(service.util.resetApiState()),
  };
}

export function client(api) {
  const { load, close } = startStore(api);
  return { get: (id) => load('post', id), close };
}

export async function page(api) {
  const { store, load, close } = startStore(api);
  const posts = await load('posts');
  await Promise.all(
    posts.flatMap(({ id, userId }) => [load('user', userId), load('comments', id)]),
  );
  const snapshot = serializeForHtml(store.getState());
  close();
  return snapshot;
}

export function response(fetchAll) {
  const { load, close } = startStore({ posts: fetchAll });
  return { load: () => load('posts'), close };
}
