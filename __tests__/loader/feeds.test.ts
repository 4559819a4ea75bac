import { once } from 'node:events';
import { createServer } from 'node:http';
import { unwatchRequest, watchRequest } from 'entity-saga';
import { blog, seeded } from './blog.js';

const post = { id: 1, title: 'one', likes: 0 };

function live(options = seeded(post)) {
  const feeds = [];
  const subscribe = (id, emit, ctx) => {
    const close = jest.fn();
    feeds.push({ id, emit, ctx, close });
    return close;
  };
  const app = blog({ subscribe }, options);
  const request = app.actions.request(1);
  return { ...app, feeds, watch: watchRequest(request), unwatch: unwatchRequest(request) };
}

describe('a feed', () => {
  test("opens for a record's first watcher and closes after its last", async () => {
    const { actions, send, feeds, watch, unwatch } = live();
    await send(actions.request(2), watchRequest(actions.requestList()), watch, watch, unwatch);
    expect(feeds.map(({ id, close }) => [id, close.mock.calls.length])).toEqual([[1, 0]]);
    await send(unwatch, watch);
    expect(feeds.map(({ close }) => close.mock.calls.length)).toEqual([1, 0]);
    expect(feeds.map(({ ctx }) => ctx.signal.aborted)).toEqual([true, false]);
  });

  test('merges what it emits, evicts on null, and is ignored once closed', async () => {
    const { send, feeds, watch, unwatch, one } = live();
    await send(watch);
    feeds[0].emit({ id: 1, likes: 1 });
    expect(one(1).data).toEqual({ ...post, likes: 1 });
    feeds[0].emit(null);
    expect(one(1).error.code).toBe('not_found');
    await send(unwatch);
    feeds[0].emit(post);
    expect(one(1).data).toBeUndefined();
  });

  test('that is ahead of the first read wins, and the read fills in the rest', async () => {
    const { send, feeds, watch, fetchOne, one } = live({});
    await send(watch);
    feeds[0].emit({ id: 1, likes: 1 });
    await fetchOne.resolve(post);
    expect(one(1).data).toEqual({ ...post, likes: 1 });
  });

  test('may emit while it opens', async () => {
    const { actions, send, one } = blog({ subscribe: (id, emit) => emit({ id, likes: 1 }) });
    await send(watchRequest(actions.request(1)));
    expect(one(1).data).toEqual({ id: 1, likes: 1 });
  });

  test('has a bad record reported, and goes on', async () => {
    const { send, feeds, watch, one, reported } = live();
    await send(watch);
    feeds[0].emit('junk');
    feeds[0].emit({ id: 1, likes: 1 });
    expect([one(1).data.likes, reported()]).toEqual([1, [expect.stringMatching(/^posts/)]]);
  });

  test('that throws on opening or closing is reported, and the record loads', async () => {
    const bug = (message) => {
      throw new Error(message);
    };
    const subscribe = (id) => (id === 1 ? bug('open') : () => bug('close'));
    const { actions, send, fetchOne, one, reported } = blog({ subscribe });
    await send(...[1, 2].map((id) => watchRequest(actions.request(id))));
    await send(unwatchRequest(actions.request(2)));
    await fetchOne.resolve(post);
    expect([one(1).data, reported()]).toEqual([post, ['open', 'close']]);
  });

  test('closes when the saga is cancelled', async () => {
    const { send, feeds, watch, store } = live();
    await send(watch);
    store.task.cancel();
    expect(feeds[0].close).toHaveBeenCalledTimes(1);
  });
});

describe('a feed of server-sent events', () => {
  const server = createServer();
  afterAll(() => void server.close().closeAllConnections());

  async function readEvents(url, emit, signal) {
    const { body } = await fetch(url, { signal });
    let buffer = '';
    for await (const text of body.pipeThrough(new TextDecoderStream())) {
      const events = (buffer + text).split('\n\n');
      buffer = events.pop();
      for (const event of events) emit(JSON.parse(event.replace('data: ', '')));
    }
  }

  test('updates the record, removes it, and hangs up after the last watcher', async () => {
    jest.useRealTimers();
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const origin = `http://127.0.0.1:${server.address().port}`;
    let reading;
    const subscribe = (id, emit, { signal }) => {
      reading = readEvents(`${origin}/posts/${id}/events`, emit, signal).catch(({ name }) => name);
    };
    const { actions, store, one } = blog({ subscribe }, seeded(post));
    const until = (isTrue) =>
      new Promise((resolve) => store.subscribe(() => isTrue() && resolve()));

    store.dispatch(watchRequest(actions.request(1)));
    const [request, response] = await once(server, 'request');
    expect(request.url).toBe('/posts/1/events');
    response.writeHead(200, { 'Content-Type': 'text/event-stream' });
    response.write('data: {"id":1,"likes":1}\n\ndata: {"id":1,');
    await until(() => one(1).data?.likes === 1);
    response.write('"likes":2}\n\n');
    await until(() => one(1).data?.likes === 2);
    expect(one(1).data).toEqual({ ...post, likes: 2 });
    response.write('data: null\n\n');
    await until(() => one(1).error?.code === 'not_found');

    store.dispatch(unwatchRequest(actions.request(1)));
    await once(response, 'close');
    expect(await reading).toBe('AbortError');
  });
});
