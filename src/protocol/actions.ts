import type { RequestError } from './errors.js';
import type { Id } from './ids.js';
import type { Row } from './json.js';

declare const RESULT: unique symbol;

/** An action that can be awaited. `Result` exists only as a type. */
export type Awaitable<Result> = { type: string; readonly [RESULT]?: { result: Result } };

/** What `request` and `requestList` make. */
export type RequestAction<Data = unknown, Kind extends 'one' | 'list' = 'one' | 'list'> = {
  type: string;
  payload: (Kind extends 'one' ? { id: Id } : { params: unknown }) & { force?: boolean };
  readonly [RESULT]?: { result: Data };
};

/** What `create`, `update`, `remove` and mutations make. */
export type WriteAction<Result = unknown, Payload = unknown> = {
  type: string;
  payload: Payload;
  readonly [RESULT]?: { result: Result };
};

/** The `meta` of `begin`, `success` and `failure`. */
export type RequestMeta = {
  /** The same on a `begin` and its outcome. */
  requestId: number;
  resource: string;
  /** `'one'`, `'list'`, `'more'`, `'create'`, `'update'`, `'remove'` or a mutation's name. */
  kind: string;
  id?: Id;
  params?: unknown;
};

export type BeginAction = { type: string; meta: RequestMeta };
export type SuccessAction<Stored> = { type: string; payload: Stored[]; meta: RequestMeta };
export type FailureAction = { type: string; payload: RequestError; error: true; meta: RequestMeta };

/** One row on its way to a slice. */
export type Incoming = {
  key: string;
  row: Row;
  /** A whole and current copy, which answers `request(id)` for a lifetime. */
  full: boolean;
  /**
   * `older`: something newer is stored, so it only fills gaps. `exact`: a local edit that the
   * server accepted, to store without merging.
   */
  mode?: 'older' | 'exact';
  /** The fields of an `older` copy that no newer copy has brought. */
  unrivalled?: string[];
};

/** Rows by resource. */
export type Delivery = { resource: string; rows: Incoming[] }[];

export type ListAnswer = { ids: string[]; pages: number; next?: unknown; total?: number };

/** Every `meta` field that the library puts on an action. Beyond `RequestMeta` they are private. */
export type Meta = Partial<RequestMeta> & {
  /** A read's request key, or the key of a write's row. */
  key?: string;
  at?: number;
  startedAt?: number;
  delivery?: Delivery;
  /** The key of the row that a by-id read or a create ended at. */
  rowKey?: string;
  list?: ListAnswer;
  /** The request was invalidated while in flight. */
  stale?: boolean;
  /** The key of a row that no longer exists. */
  removed?: string;
  /** A write's optimistic argument, and the keys of the lists that a create shows in. */
  layer?: { arg?: unknown };
  lists?: string[];
  /** Finds the caller who waits for this action. */
  ticket?: number;
  /** Asked for by a component, so not a bare request: a mounted `hook`, or a `render`. */
  via?: 'hook' | 'render';
  /** Fetch even if the cache is fresh, but join a read in flight. */
  refresh?: boolean;
};

export type Payload = {
  id?: Id;
  params?: unknown;
  force?: boolean;
  input?: unknown;
  lists?: unknown[];
  patch?: unknown;
  arg?: unknown;
  request?: Action;
  pollMs?: number;
};

/** Any action, as the inside reads it. */
export type Action<Carried = Payload> = { type: string; payload?: Carried; meta?: Meta };

export const CANCEL = 'entities/cancel';
export const WATCH = 'entities/watch';
export const UNWATCH = 'entities/unwatch';
export const RESET = 'entities/reset';
export const HYDRATE = 'entities/hydrate';

// Private actions.
/** Asks the store's loader, if one runs, to make itself known. */
export const PROBE = 'entities/probe';
/** Clears one request's mark, or without a `requestId` all of a resource's. */
export const CLEAR = 'entities/clear';
/** Shows watchers an error that no fetch of theirs brought, such as that their record was removed. */
export const SHOW_ERROR = 'entities/showError';
export const COLLECT = 'entities/collect';
/** Turns the noting of requests that come after END on or off. */
export const DRAINING = 'entities/draining';

type Parts = readonly [resource: string, verb: string];

/** Every action is split by each slice and by the loader, and an app has few types. */
const partsByType = new Map<unknown, Parts>();
const MOST_TYPES = 1000;

/** Splits `posts/request` into the resource's name and the verb. */
export function splitType(type: unknown): Parts {
  let parts = partsByType.get(type);
  if (!parts) {
    const [, resource = '', verb = ''] =
      (typeof type === 'string' && /^(.*)\/(.*)$/s.exec(type)) || [];
    if (partsByType.size === MOST_TYPES) partsByType.clear();
    partsByType.set(type, (parts = [resource, verb]));
  }
  return parts;
}

export const isOutcomeVerb = (verb: string): boolean =>
  verb === 'begin' || verb === 'success' || verb === 'failure';
