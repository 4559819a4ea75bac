import type { Action } from './actions.js';
import type { Id } from './ids.js';
import { listKey, recordKey } from './target.js';

export const invalidateAction = (resource: string, id: Id): Action => ({
  type: resource + '/invalidate',
  payload: { id },
  meta: { resource, key: recordKey(id) },
});

/** With no params, it marks every list of the resource. */
export function invalidateListAction(resource: string, params?: unknown): Action {
  const type = resource + '/invalidateList';
  return params === undefined
    ? { type, payload: {}, meta: { resource } }
    : { type, payload: { params }, meta: { resource, key: listKey(resource, params) } };
}
