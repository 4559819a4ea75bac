import type { RequestAction, RequestError, Status } from 'entity-saga';
import { posts, users, type PostParams } from 'entity-saga/sagas';
import type { State } from './store.js';

export const SITE_NAME = 'Small Hours';

export const frontPage: PostParams = { _page: 1, _limit: 5 };

export type Route = { page: 'home' | 'missing' } | { page: 'post' | 'author'; id: number };

export function matchRoute(path: string): Route {
  if (path === '/') return { page: 'home' };
  const [, collection, id] = /^\/(posts|authors)\/([1-9]\d{0,8})$/.exec(path) ?? [];
  if (!id) return { page: 'missing' };
  return { page: collection === 'posts' ? 'post' : 'author', id: Number(id) };
}

export function requestsOf(route: Route): RequestAction[] {
  switch (route.page) {
    case 'home':
      return [posts.actions.requestList(frontPage)];
    case 'post':
      return [posts.actions.request(route.id)];
    case 'author':
      return [users.actions.request(route.id), posts.actions.requestList({ userId: route.id })];
    case 'missing':
      return [];
  }
}

/** How the one request that a page cannot do without stands. */
function subjectOf(
  state: State,
  route: Route,
): { status: Status; error?: Pick<RequestError, 'code'>; name?: string } {
  switch (route.page) {
    case 'home':
      return posts.selectors.list(state, frontPage);
    case 'post': {
      const post = posts.selectors.one(state, route.id);
      return { ...post, name: post.data?.title };
    }
    case 'author': {
      const author = users.selectors.one(state, route.id);
      return { ...author, name: author.data?.name };
    }
    case 'missing':
      return { status: 'failure', error: { code: 'not_found' } };
  }
}

export function statusOf(state: State, route: Route): number {
  const { status, error } = subjectOf(state, route);
  if (status === 'success') return 200;
  if (error?.code === 'not_found') return 404;
  return error ? 502 : 504;
}

export function titleOf(state: State, route: Route): string {
  const { name, error } = subjectOf(state, route);
  const title = error?.code === 'not_found' ? 'Not found' : (name ?? (error && 'Unavailable'));
  return title ? `${title} · ${SITE_NAME}` : SITE_NAME;
}
