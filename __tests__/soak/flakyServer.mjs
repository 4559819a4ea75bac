import { once } from 'node:events';
import { createServer } from 'node:http';

const PAGE_SIZE = 5;
// Large enough that rows which are never collected show in the heap.
const body = (id) => `${id} `.repeat(30);

/** The records are made from their ids, so the server holds nothing and answers can be checked. */
export const postOf = (id) => ({ id, body: body(id), author: 2 * id, ownerId: 2 * id + 1 });
export const userOf = (id) => ({ id, bio: body(id) });

function answer({ method, url }) {
  const { pathname, searchParams } = new URL(url, 'http://127.0.0.1');
  const [, resource, id] = pathname.split('/');
  const recordOf = resource === 'posts' ? postOf : userOf;
  if (method === 'DELETE') return {};
  if (id) return recordOf(Number(id));
  if (searchParams.has('id')) return searchParams.getAll('id').map(Number).map(recordOf);
  return Array.from({ length: PAGE_SIZE }, (_, n) => recordOf(+searchParams.get('from') + n));
}

/** A JSON API on loopback that misbehaves in about a third of its calls. `counts` says how. */
export async function startFlakyServer({ unansweredCalls = [] } = {}) {
  const json = { 'content-type': 'application/json' };
  const ok = (response, text) => response.writeHead(200, json).end(text);
  const faults = {
    delayed: (response, text) => setTimeout(ok, 30, response, text),
    dropped: (response) => response.destroy(),
    cutOff(response, text) {
      response.writeHead(200, { ...json, 'content-length': text.length });
      response.write(text.slice(0, text.length >> 1), () => response.destroy());
    },
    throttled: (response) => response.writeHead(429, { 'retry-after': '0' }).end(),
    failed: (response) => response.writeHead(500 + (counts.calls % 4)).end('Sorry'),
  };
  const names = Object.keys(faults);
  const counts = { calls: 0, unanswered: 0, ...Object.fromEntries(names.map((name) => [name, 0])) };

  let seed = 1;
  const random = (below) => (seed = (seed * 48271) % 0x7fffffff) % below;
  const server = createServer((request, response) => {
    counts.calls++;
    request.resume();
    // Only early on, so that the wait for a timeout is paid once.
    if (unansweredCalls.includes(counts.calls)) return void counts.unanswered++;
    const fault = names[random(names.length * 3)];
    if (fault) counts[fault]++;
    (faults[fault] ?? ok)(response, JSON.stringify(answer(request)));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    counts,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
