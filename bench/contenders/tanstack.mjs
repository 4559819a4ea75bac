import { dehydrate, QueryClient } from '@tanstack/query-core';
import { serializeForHtml } from 'entity-saga/server';

// Outside a browser its gcTime is Infinity, so it sets no timers.
export const newClient = () =>
  new QueryClient({ defaultOptions: { queries: { staleTime: 60_000 } } });

export function client(api) {
  const queries = newClient();
  return {
    get: (id) => queries.fetchQuery({ queryKey: ['post', id], queryFn: () => api.post(id) }),
    close: () => queries.clear(),
  };
}

export async function page(api) {
  const queries = newClient();
  const posts = await queries.fetchQuery({ queryKey: ['posts'], queryFn: api.posts });
  await Promise.all(
    posts.flatMap(({ id, userId }) => [
      queries.prefetchQuery({ queryKey: ['user', userId], queryFn: () => api.user(userId) }),
      queries.prefetchQuery({ queryKey: ['comments', id], queryFn: () => api.comments(id) }),
    ]),
  );
  const snapshot = serializeForHtml(dehydrate(queries));
  queries.clear();
  return snapshot;
}

export function response(fetchAll) {
  const queries = newClient();
  return {
    load: () => queries.fetchQuery({ queryKey: ['posts'], queryFn: fetchAll }),
    close: () => queries.clear(),
  };
}
