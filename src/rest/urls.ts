import { mistake } from '../protocol/errors.js';
import type { Id } from '../protocol/ids.js';
import { isObject, isRecord, kindOf } from '../protocol/json.js';

/** Under the limits of common servers, proxies and CDNs, of which the lowest is 2,048. */
const MAX_URL_LENGTH = 2000;

export const refuse = (problem: string): Error => mistake(`restEndpoints: ${problem}.`);

function encode(text: unknown): string {
  try {
    return encodeURIComponent(text as string);
  } catch {
    throw refuse('an id or a param is not valid Unicode');
  }
}

/** Encodes an id for use as one segment of a path. Refuses `''`, `.` and `..`, which would change it. */
export function pathSegment(id: Id): string {
  if (id == null || /^\.{0,2}$/.test('' + id)) {
    throw refuse(`the id ${JSON.stringify(id)} cannot be part of a path`);
  }
  return encode(id);
}

export function splitUrl(url: string): [path: string, query: string] {
  const [, path, query = ''] = /^([^?#]*)(?:\?([^#]*))?/.exec(url)!;
  return [path!, query];
}

export function withQuery(url: string, pairs: readonly string[]): string {
  const [path, query] = splitUrl(url);
  const all = [query, ...pairs].filter(Boolean).join('&');
  return all ? `${path}?${all}` : path;
}

export function recordUrl(url: string, id: Id): string {
  const [path, query] = splitUrl(url);
  return withQuery(`${path.replace(/\/$/, '')}/${pathSegment(id)}`, [query]);
}

/** An array repeats its name, an object nests in brackets, and `null` is left out. */
function pairsOf(name: string, value: unknown): string[] {
  if (value == null) return [];
  if (!isObject(value)) return [`${encode(name)}=${encode(value)}`];
  return Object.entries(value).flatMap(([key, item]) =>
    pairsOf(Array.isArray(value) && !isObject(item) ? name : `${name}[${key}]`, item),
  );
}

export function listUrlFor(url: string, params: unknown): string {
  if (params != null && !isRecord(params)) {
    throw refuse(
      `list params must be an object, but are ${kindOf(params)}. Use listUrl for others`,
    );
  }
  return withQuery(
    url,
    Object.entries(params ?? {}).flatMap(([name, value]) => pairsOf(name, value)),
  );
}

/** As few URLs as carry all the ids. */
export function batchUrls(url: string, param: string, ids: readonly Id[]): string[] {
  const groups: string[][] = [];
  let length = Infinity;
  for (const id of ids) {
    const pair = `${encode(param)}=${encode(id)}`;
    if (length + pair.length >= MAX_URL_LENGTH) {
      groups.push([]);
      length = url.length;
    }
    groups.at(-1)!.push(pair);
    length += pair.length + 1;
  }
  return groups.map((pairs) => withQuery(url, pairs));
}
