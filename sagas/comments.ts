import { createEntitySaga, restEndpoints } from 'entity-saga';
import { collection, type ListParams } from './api.js';

export interface Comment {
  id: number;
  postId: number;
  name: string;
  email: string;
  body: string;
}

/** Comments. A post's are the list `{ postId }`. */
export const comments = createEntitySaga({
  name: 'comments',
  ...restEndpoints<Comment, ListParams & { postId?: number }>(collection('comments')),
});
