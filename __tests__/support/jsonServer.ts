import { create, router } from 'json-server';
import { listen } from './httpServer.js';

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index + 1));

/** Generated data in JSONPlaceholder's shape: 10 users, 100 posts and 5 comments on each. */
export const blogData = () => ({
  users: times(10, (id) => ({
    id,
    name: `User ${id}`,
    username: `user${id}`,
    email: `user${id}@example.com`,
  })),
  posts: times(100, (id) => ({
    id,
    userId: Math.ceil(id / 10),
    title: `Post ${id}`,
    body: `The text of post ${id}.`,
  })),
  comments: times(500, (id) => ({
    id,
    postId: Math.ceil(id / 5),
    name: `Comment ${id}`,
    email: `reader${id}@example.com`,
    body: `The text of comment ${id}.`,
  })),
});

/** A real json-server on loopback, until the test ends. `data()` is what it holds now. */
export async function jsonServer(data = blogData()) {
  const requests = [];
  const routes = router(data);
  const app = create()
    .use(({ method, url, headers }, _response, next) => {
      requests.push({ method, url, headers });
      next();
    })
    .use(routes);
  return {
    ...(await listen(app)),
    requests,
    log: () => requests.map(({ method, url }) => `${method} ${url}`),
    data: () => routes.db.getState(),
  };
}
