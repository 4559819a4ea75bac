import type { Comment, Post, User } from 'entity-saga/sagas';

const topics = ['batching', 'caching', 'draining', 'hydration', 'retries', '</script> tags'];

const users: User[] = [1, 2, 3].map((id) => ({
  id,
  name: `Author ${id}`,
  username: `author${id}`,
  email: `author${id}@example.com`,
}));

const posts: Post[] = topics.map((topic, index) => ({
  id: index + 1,
  userId: (index % users.length) + 1,
  title: `Notes on ${topic}`,
  body: `This is generated post ${index + 1}. The server loaded it, its author and its comments.`,
}));

const comments: Comment[] = posts.flatMap(({ id: postId }) =>
  [1, 2].map((reader) => ({
    id: postId * 10 + reader,
    postId,
    name: `Reader ${reader}`,
    email: `reader${reader}@example.com`,
    body: `Comment ${reader} on post ${postId}.`,
  })),
);

export const collections = new Map<string, { id: number }[]>(
  Object.entries({ users, posts, comments }),
);
