import { combineEntitySagas } from 'entity-saga';
import { comments } from './comments.js';
import { posts } from './posts.js';
import { users } from './users.js';

export type { ApiContext, ListParams } from './api.js';
export { comments, type Comment } from './comments.js';
export { posts, type Post, type PostParams } from './posts.js';
export { users, type User } from './users.js';

/** The three loaders, combined. Mount `entities.reducer` at `state.entities`. */
export const entities = combineEntitySagas([posts, comments, users]);

/** Run it with an `ApiContext`: `sagaMiddleware.run(rootSaga, { baseUrl })`. */
export const rootSaga = entities.rootSaga;
