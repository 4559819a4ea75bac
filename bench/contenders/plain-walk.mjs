import { joinPosts } from './normalizr.mjs';

/** The least that normalizing can cost: a walk, written for this one shape, that copies each record into a table. */
export const response = (fetchAll) => ({
  async load() {
    const entities = { posts: {}, users: {}, comments: {} };
    const store = (table, record) => ((table[record.id] = record), record.id);
    const result = (await fetchAll()).map((post) =>
      store(entities.posts, {
        ...post,
        author: store(entities.users, { ...post.author }),
        comments: post.comments.map((comment) => store(entities.comments, { ...comment })),
      }),
    );
    return { entities, result };
  },
  toPosts: ({ entities, result }) => joinPosts(entities, result),
});
