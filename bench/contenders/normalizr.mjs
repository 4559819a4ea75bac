import { normalize, schema } from 'normalizr';

export const user = new schema.Entity('users');
export const comment = new schema.Entity('comments');
export const post = new schema.Entity('posts', { author: user, comments: [comment] });

/** Stock normalizr alone: no store, and no relations filled back in. */
export const response = (fetchAll) => ({
  load: async () => normalize(await fetchAll(), [post]),
  toPosts: ({ entities, result }) => joinPosts(entities, result),
});

export const joinPosts = ({ posts, users, comments }, ids) =>
  ids.map((id) => ({
    ...posts[id],
    author: users[posts[id].author],
    comments: posts[id].comments.map((each) => comments[each]),
  }));
