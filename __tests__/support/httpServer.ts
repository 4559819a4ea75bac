import { createServer } from 'node:http';

const running = new Set();

afterEach(async () => {
  await Promise.all([...running].map((close) => close()));
});

/** Runs a Node request listener on loopback until the test ends. */
export async function listen(listener) {
  const server = createServer(listener);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const close = () =>
    new Promise((resolve) => {
      running.delete(close);
      server.close(resolve);
      server.closeAllConnections();
    });
  running.add(close);
  return { url: `http://127.0.0.1:${server.address().port}`, close };
}

/**
 * A server that answers with what `reply(request, response)` returns: `{ status, headers }` and
 * either `json` or a raw `body`. A reply that returns nothing writes the response itself.
 */
export async function httpServer(reply) {
  const requests = [];
  const server = await listen(async (incoming, response) => {
    const { method, url, headers } = incoming;
    const { pathname: path, searchParams: query } = new URL(server.url + url);
    const body = Buffer.concat(await incoming.toArray()).toString();
    const request = { method, url, path, query, headers, body };
    requests.push(request);

    const answer = typeof reply === 'function' ? await reply(request, response) : reply;
    if (!answer) return;
    response.writeHead(answer.status ?? 200, {
      'content-type': 'application/json',
      ...answer.headers,
    });
    response.end(answer.body ?? JSON.stringify(answer.json));
  });
  return { ...server, requests, log: () => requests.map(({ method, url }) => `${method} ${url}`) };
}
