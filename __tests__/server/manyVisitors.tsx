// A program for manyVisitors.test.ts: an API, a site and its visitors, all on loopback.
// It never calls process.exit, so it ends only if nothing is left running.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { renderToString } from 'react-dom/server';
import { Provider } from 'react-redux';
import { createEntitySaga, dehydrate, restEndpoints } from 'entity-saga';
import { useEntity, useEntityList } from 'entity-saga/react';
import { drain, renderUntilSettled, serializeForHtml } from 'entity-saga/server';
import { createTestStore } from 'entity-saga/testing';

const VISITORS = Number(process.argv[2]);
const DAY_MS = 86_400_000;

async function listen(handle) {
  const server = createServer(handle).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return { server, url: `http://127.0.0.1:${server.address().port}` };
}

const resource = (name) =>
  createEntitySaga({
    name,
    ttlMs: DAY_MS,
    gcMs: DAY_MS,
    timeoutMs: DAY_MS,
    ...restEndpoints({
      url: ({ context }) => `${context.api}/${name}`,
      headers: ({ context }) => ({ authorization: context.token }),
    }),
  });
const [users, notes] = [resource('users'), resource('notes')];

const Notes = () => <p>{useEntityList(notes, {}, { pollMs: DAY_MS }).data[0]?.text}</p>;

function Page() {
  const { data } = useEntity(users, 'me');
  return data && [<h1 key="name">{data.name}</h1>, <Notes key="notes" />];
}

async function main() {
  const held = [];
  let apiCalls = 0;
  const api = await listen(({ url, headers: { authorization: token } }, response) => {
    if (token === 'leaver') return api.server.emit('leaverCall', response);
    apiCalls++;
    // Everyone gets the same ids, so that any sharing would show.
    const body = url === '/users/me' ? { id: 1, name: token } : [{ id: 1, text: `for ${token}` }];
    held.push(() =>
      response.setHeader('content-type', 'application/json').end(JSON.stringify(body)),
    );
    // Nobody is answered until all are waiting, and then the last comes first.
    if (held.length === VISITORS) for (const answer of held.splice(0).reverse()) answer();
  });

  const states = [];
  const site = await listen(async (request, response) => {
    const context = { api: api.url, token: request.headers.authorization };
    const store = createTestStore([users, notes], { context });
    const visit = new AbortController();
    response.on('close', () => visit.abort());
    const options = { signal: visit.signal, timeoutMs: DAY_MS };
    const page = (
      <Provider store={store}>
        <Page />
      </Provider>
    );
    const { html } = await renderUntilSettled(store, () => renderToString(page), options);
    await drain(store, store.task, options);
    const state = store.getState();
    states.push(new WeakRef(state));
    response.end(`${html}<script>${serializeForHtml(dehydrate(state.entities))}</script>`);
  });

  const visit = (token, signal) => fetch(site.url, { headers: { authorization: token }, signal });
  const pages = await Promise.all(
    Array.from({ length: VISITORS }, async (_, i) => (await visit(`visitor-${i}`)).text()),
  );

  const leaver = new AbortController();
  visit('leaver', leaver.signal).catch(() => {});
  const [unanswered] = await once(api.server, 'leaverCall');
  leaver.abort();
  await once(unanswered, 'close');

  for (const { server } of [site, api]) {
    server.close().closeAllConnections();
    await once(server, 'close');
  }
  for (let round = 0; round < 5; round++) {
    await new Promise(setImmediate);
    globalThis.gc();
  }
  const statesAlive = states.slice(0, VISITORS).filter((state) => state.deref()).length;
  console.log(
    JSON.stringify({ pages, apiCalls, statesAlive, isLeaverAborted: unanswered.destroyed }),
  );
}

void main();
