import { invalid } from '../protocol/errors.js';
import { splitUrl, withQuery } from './urls.js';

/** Stands in for the page's address where there is none, so that relative URLs can be compared. */
const NOWHERE = 'http://relative.invalid';

const absolute = (url: string, base?: string): URL =>
  new URL(url, base ?? (/^https?:/.test(globalThis.location?.href) ? location.href : NOWHERE));

const namesIn = (query: string): string[] => [...new URLSearchParams(query).keys()];

/** The target of the `rel="next"` link in a Link header. */
function nextLink(header: string): string | undefined {
  for (const [, target, params] of header.matchAll(/<([^<>]*)>((?:[^<"]|"[^"]*")*)/g)) {
    const [, quoted, bare] = /;\s*rel\s*=\s*(?:"([^"]*)"|([^\s;,]+))/i.exec(params!) ?? [];
    if (/(^|\s)next(\s|$)/i.test(quoted ?? bare ?? '')) return target;
  }
  return undefined;
}

export const nextOf = (response: Response): string | undefined =>
  nextLink(response.headers.get('link') ?? '');

export function totalOf(response: Response): number | undefined {
  const total = response.headers.get('x-total-count') ?? '';
  return /^\d+$/.test(total) ? Number(total) : undefined;
}

/**
 * Turns a link to the next page into a cursor. It goes into snapshots, so it is as relative as it
 * can be, which lets a browser go on under another base URL, and it leaves out the params of
 * `baseUrl`, which may be credentials.
 */
export function toCursor(link: string, pageUrl: string, firstUrl: string, baseUrl: string): string {
  let next: URL;
  try {
    next = absolute(link, absolute(pageUrl).href);
  } catch {
    throw invalid('restEndpoints: the link to the next page is not a URL.');
  }
  const first = absolute(firstUrl);
  const secret = namesIn(splitUrl(baseUrl)[1]);
  const pairs = next.search
    .slice(1)
    .split('&')
    .filter((pair) => !secret.includes(namesIn(pair)[0]!));
  const query = '?' + pairs.join('&');
  if (next.origin !== first.origin) return next.origin + next.pathname + query;
  // The dot keeps a path that starts with two slashes from reading as a host.
  return next.pathname === first.pathname ? query : '/.' + next.pathname + query;
}

/** The URL that a cursor stands for, and whether it is on the list's own origin. */
export function fromCursor(
  cursor: string,
  firstUrl: string,
  baseUrl: string,
): { url: string; isOwn: boolean } {
  const first = absolute(firstUrl);
  const next = absolute(cursor, first.href);
  if (next.origin !== first.origin) return { url: next.href, isOwn: false };
  const path =
    cursor[0] === '?'
      ? splitUrl(firstUrl)[0]
      : (first.origin === NOWHERE ? '/.' : first.origin) + next.pathname;
  return { url: withQuery(path, [splitUrl(baseUrl)[1], next.search.slice(1)]), isOwn: true };
}
