import { failure, isFailure, toFailure, type Failure } from '../protocol/errors.js';
import { isObject, type Row } from '../protocol/json.js';
import { readJson } from './readJson.js';

const MAX_ERROR_BODY = 64 * 1024;

/** By shape, since a `Response` may come from another realm or a polyfill. */
export const isResponse = (value: unknown): value is Response =>
  isObject(value) && typeof value.arrayBuffer === 'function' && typeof value.status === 'number';

/** Other bodies are left out: they hold stack traces and echoes of tokens, not field errors. */
const hasFieldErrors = (status: number): boolean =>
  status >= 400 && status < 500 && ![401, 403, 404, 407].includes(status);

function retryAfterMs(headers: unknown): number | undefined {
  if (!isObject(headers)) return undefined;
  const value: unknown =
    typeof headers.get === 'function' ? headers.get('retry-after') : headers['retry-after'];
  if (value == null) return undefined;
  const seconds = Number(value);
  return (Number.isNaN(seconds) ? Date.parse(String(value)) - Date.now() : seconds * 1000) || 0;
}

async function errorBody(response: Row, parsed: unknown): Promise<unknown> {
  try {
    const body =
      isResponse(response) && !response.bodyUsed
        ? await readJson(response, '', { maxBytes: MAX_ERROR_BODY })
        : parsed;
    const json = isObject(body) && JSON.stringify(body);
    return json && json.length <= MAX_ERROR_BODY ? JSON.parse(json) : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Turns what a fetcher threw into a failure. A `Response`, and the errors of axios, ky and ofetch,
 * give their status, their Retry-After and their field errors.
 */
export async function readFailure(thrown: unknown, who: string): Promise<Failure> {
  try {
    if (!isObject(thrown) || isFailure(thrown)) return toFailure(thrown);
    const response = isObject(thrown.response) ? thrown.response : thrown;
    const status = Number(response.status ?? response.statusCode ?? thrown.status);
    if (!(status >= 300 && status < 600)) return toFailure(thrown);

    const { name, message } = toFailure(thrown);
    const details: Partial<Failure> = { status, retryAfterMs: retryAfterMs(response.headers) };
    if (hasFieldErrors(status))
      details.data = await errorBody(response, response.data ?? thrown.data);
    // An unread body would keep its connection busy.
    else if (isResponse(response)) response.body?.cancel?.().catch(() => {});
    const code = status === 404 ? 'not_found' : 'http';
    return thrown.message
      ? failure(code, message, { name, ...details }, thrown)
      : failure(code, `${who}: the server answered HTTP ${status}.`, details, thrown);
  } catch (error) {
    return toFailure(error);
  }
}
