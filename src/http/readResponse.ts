import type { Limits } from '../protocol/definition.js';
import { readFailure } from './failures.js';
import { readJson } from './readJson.js';

/** A successful response's JSON, as `readJson` reads it. Any other status is thrown. */
export async function readResponse(
  response: Response,
  who: string,
  limits?: Limits,
  isOptional?: boolean,
): Promise<unknown> {
  if (!response.ok) throw await readFailure(response, who);
  return readJson(response, who, limits, isOptional);
}
