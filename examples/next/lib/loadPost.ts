import { dehydrate } from 'entity-saga';
import { posts } from 'entity-saga/sagas';
import { drain } from 'entity-saga/server';
import { makeStore } from './store';

/** Loads all that a post's page shows. Gives `null` if there is no such post. */
export async function loadPost(segment: string) {
  if (!/^[1-9]\d{0,8}$/.test(segment)) return null;
  const id = Number(segment);

  const { store, task } = makeStore();
  store.dispatch(posts.actions.request(id)); // brings its author and comments too
  store.dispatch(posts.actions.requestList({}));
  await drain(store, task);

  const state = store.getState();
  if (posts.selectors.one(state, id).error?.code === 'not_found') return null;
  return { id, snapshot: dehydrate(state.entities) };
}
