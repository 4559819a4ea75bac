import { createEntitySaga, restEndpoints } from 'entity-saga';
import { collection, type ListParams } from './api.js';
import { comments, type Comment } from './comments.js';
import { users, type User } from './users.js';

export interface Post {
  id: number;
  userId: number;
  title: string;
  body: string;
  /** Sent for `_expand: 'user'`. */
  user?: User;
  /** Sent for `_embed: 'comments'`. */
  comments?: Comment[];
}

export interface PostParams extends ListParams {
  userId?: number;
  _expand?: 'user';
  _embed?: 'comments';
}

/** Posts. Each brings its author, and one asked for by id brings its comments too. */
export const posts = createEntitySaga({
  name: 'posts',
  ...restEndpoints<Post, PostParams>(collection('posts')),
  relations: { user: users, comments: [comments] },
  // Comments cost a call for each post, so a list leaves them out, and its copy of a post does not
  // answer `request(id)`.
  partial: true,
  requires: (post, { kind }) => [
    users.actions.request(post.userId),
    kind === 'one' && comments.actions.requestList({ postId: post.id }),
  ],
});
