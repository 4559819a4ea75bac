import type { FetchContext, RestOptions } from 'entity-saga';

/** The context of these loaders: `sagaMiddleware.run(rootSaga, { baseUrl })`. */
export interface ApiContext {
  /** The root of a JSONPlaceholder-shaped API. */
  baseUrl: string;
  /** Sent with every call, such as one visitor's credentials. */
  headers?: Record<string, string | undefined>;
}

/** json-server's paging and sorting. */
export interface ListParams {
  _page?: number;
  _limit?: number;
  _sort?: string;
  _order?: 'asc' | 'desc';
}

function apiOf({ context }: FetchContext): ApiContext {
  const api = context as Partial<ApiContext> | undefined;
  if (typeof api?.baseUrl !== 'string') {
    throw new TypeError(
      'These loaders need a base URL: sagaMiddleware.run(rootSaga, { baseUrl }).',
    );
  }
  return api as ApiContext;
}

/** The `restEndpoints` options for one collection of the API. */
export const collection = (
  name: string,
): Pick<RestOptions<unknown, unknown>, 'url' | 'headers'> & { batchParam: string } => ({
  url: (ctx) => `${apiOf(ctx).baseUrl.replace(/\/$/, '')}/${name}`,
  headers: (ctx) => apiOf(ctx).headers,
  batchParam: 'id',
});
