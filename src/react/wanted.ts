import { needsFetch } from '../cache/freshness.js';
import type { Result } from '../cache/results.js';
import type { Model } from '../normalize/model.js';
import type { Action, Meta } from '../protocol/actions.js';
import { readRequest } from '../protocol/requests.js';
import type { Target } from '../protocol/target.js';
import { modelOf } from '../resource/modelOf.js';

/** A request that a component shows. */
export interface Wanted {
  readonly model: Model;
  readonly target: Target;
  readonly request: Action;
  /** Equal for equal requests, across resources. */
  readonly name: string;
}

export function toWanted(request: unknown, who: string): Wanted {
  const model = modelOf(request, who, 'an action straight from request or requestList');
  const { target } = readRequest(request, who);
  return { model, target, request: request as Action, name: model.name + target.key };
}

export const isDue = ({ model, target }: Wanted, state: unknown): boolean =>
  needsFetch(model, state, target, Date.now());

export const hasData = ({ data }: Result): boolean => !!(Array.isArray(data) ? data.length : data);

export const withMeta = (request: Action, meta: Meta): Action => ({ ...request, meta });
