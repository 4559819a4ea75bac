/** The nth id of a kind. Scattered strings, because small integers flatter plain objects. */
export const idOf = (kind, n) =>
  `${(Math.imul(n + 1, 2654435761) >>> 0).toString(36)}-${kind}-${(Math.imul(n + 7, 40503) >>> 0).toString(16)}`;

/** Through JSON, as real ids come, so that no contender pays for joining their pieces. */
const parsed = (value) => JSON.parse(JSON.stringify(value));

export const idsOf = (kind, count) =>
  parsed(Array.from({ length: count }, (_, n) => idOf(kind, n)));

const COMMENTS_PER_POST = 3;
const POSTS_PER_AUTHOR = 10;

const user = (id) => ({ id, name: 'A name', email: 'someone@example.com' });
const post = (id, userId) => ({ id, userId, title: 'A title', body: 'A body', likes: 0 });
const commentsOf = (postId) =>
  Array.from({ length: COMMENTS_PER_POST }, (_, n) => ({
    id: `${postId}-${n}`,
    postId,
    body: 'A comment',
  }));

export const PAGE = { posts: 20, authors: 10, comments: 20 * COMMENTS_PER_POST };

/** The fetchers that every contender gets. They answer at once, so only the library is timed. */
export function createApi() {
  const postIds = idsOf('p', PAGE.posts);
  const userIds = idsOf('u', PAGE.authors);
  const api = {
    calls: 0,
    post: async (id) => (api.calls++, post(id, userIds[0])),
    user: async (id) => (api.calls++, user(id)),
    posts: async () => (api.calls++, postIds.map((id, n) => post(id, userIds[n % PAGE.authors]))),
    comments: async (postId) => (api.calls++, commentsOf(postId)),
  };
  return api;
}

/** Posts with their authors and comments inside them, as `JSON.parse` would give them. */
export const nestedPosts = (count) =>
  parsed(
    idsOf('p', count).map((id, n) => ({
      ...post(id),
      author: user(idOf('u', n % Math.ceil(count / POSTS_PER_AUTHOR))),
      comments: commentsOf(id),
    })),
  );
