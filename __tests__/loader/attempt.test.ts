import { cancelRequest, unwatchRequest, watchRequest } from 'entity-saga';
import { flush, httpError } from 'entity-saga/testing';
import { argsOf, blog, elapse, withIds } from './blog.js';

/** A fetcher that always throws, and the pauses between its calls. */
function failing(error = new Error('down')) {
  const times = [];
  return {
    fetchOne() {
      times.push(Date.now());
      throw error;
    },
    pauses: () => times.slice(1).map((time, i) => time - times[i]),
  };
}

async function pausesOf(retry, error = undefined) {
  const { fetchOne, pauses } = failing(error);
  const { actions, send } = blog({ retry, fetchOne });
  await send(actions.request(1));
  await elapse(600_000);
  return pauses();
}

describe('retry', () => {
  test('tries twice more by default, with growing pauses from 250 ms', async () => {
    const pauses = await pausesOf(undefined);
    expect(pauses.map((ms, i) => ms >= 125 * 2 ** i && ms <= 250 * 2 ** i)).toEqual([true, true]);
  });

  test('keeps to times and maxMs', async () => {
    const pauses = await pausesOf({ times: 6, baseMs: 100, maxMs: 150 });
    expect(pauses).toHaveLength(6);
    expect(Math.max(...pauses)).toBeLessThanOrEqual(150);
  });

  test('lets delayMs choose from the attempt and the error', async () => {
    const delayMs = (attempt, { status }) => attempt * status;
    expect(await pausesOf({ times: 3, delayMs }, httpError(500))).toEqual([500, 1000, 1500]);
  });

  test.each([
    [408, 2],
    [429, 2],
    [500, 2],
    [503, 2],
    [400, 0],
    [401, 0],
    [403, 0],
    [404, 0],
    [422, 0],
  ])('on status %i happens %i times', async (status, times) => {
    expect(await pausesOf({}, httpError(status))).toHaveLength(times);
  });

  test.each([false, { times: 0 }])('is off with %j', async (retry) => {
    expect(await pausesOf(retry)).toEqual([]);
  });

  test.each([
    ['in seconds', '40', [40_000]],
    ['as a date', 'Tue, 01 Jan 2030 00:00:09 GMT', [9_000]],
    ['that makes no sense', 'soon', [5]],
    ['of a day, by giving up', '86400', []],
  ])('handles a Retry-After %s', async (_, value, pauses) => {
    jest.setSystemTime(Date.UTC(2030, 0, 1));
    const error = httpError(429, { headers: { 'Retry-After': value } });
    expect(await pausesOf({ times: 1, delayMs: () => 5 }, error)).toEqual(pauses);
  });

  test('shows as one loading request, which others join', async () => {
    const { actions, ask, send, fetchOne, one, types } = blog({ retry: {} });
    await send(actions.request(1));
    await fetchOne.reject();
    const answer = ask(actions.request(1));
    expect(one(1)).toEqual({ status: 'loading', isFetching: true });
    await elapse(250);
    await fetchOne.resolve({ id: 1 });
    expect(answer).toEqual({ data: { id: 1 } });
    expect(types()).toEqual(['posts/request', 'posts/begin', 'posts/request', 'posts/success']);
  });

  test('is ended by cancelRequest, which leaves no timer', async () => {
    const { actions, send, fetchOne, one } = blog({ retry: {} });
    await send(actions.request(1));
    await fetchOne.reject();
    await send(cancelRequest(actions.request(1)));
    expect([one(1).status, jest.getTimerCount()]).toEqual(['idle', 0]);
  });

  test('stops with the last watcher and records the error; a later watcher waits out errorTtlMs', async () => {
    const { actions, send, fetchOne, one } = blog({ retry: {} });
    const request = actions.request(1);
    await send(watchRequest(request));
    await fetchOne.reject(httpError(503));
    await send(unwatchRequest(request));
    expect(one(1)).toMatchObject({ status: 'failure', error: { status: 503 } });
    await send(watchRequest(request), unwatchRequest(request));
    await elapse(5_000);
    expect(fetchOne.calls).toHaveLength(1);
    await send(watchRequest(request));
    expect(fetchOne.calls).toHaveLength(2);
  });

  test.each([
    ['a bare request has joined', (request) => [request, unwatchRequest(request)]],
    ['the watcher is replaced', (request) => [unwatchRequest(request), watchRequest(request)]],
  ])('goes on when %s', async (_, change) => {
    const { actions, send, fetchOne } = blog({ retry: {} });
    await send(watchRequest(actions.request(1)));
    await fetchOne.reject();
    await send(...change(actions.request(1)));
    await elapse(250);
    expect(fetchOne.pending).toHaveLength(1);
  });
});

describe('timeoutMs', () => {
  test('aborts a hanging fetcher after 30 s, and ignores its late answer', async () => {
    const { actions, ask, fetchOne, ids } = blog();
    const answer = ask(actions.request(1));
    await elapse(29_999);
    expect(answer).toEqual({});
    await elapse(1);
    await fetchOne.calls[0].resolve({ id: 1 });
    expect([answer, fetchOne.calls[0].isAborted, ids()]).toMatchObject([
      { error: { code: 'timeout' } },
      true,
      [],
    ]);
  });

  test('counts for each attempt, which gets a signal of its own', async () => {
    const { actions, send, fetchOne, one } = blog({ timeoutMs: 100, retry: { delayMs: () => 10 } });
    await send(actions.request(1));
    await elapse(209);
    expect(fetchOne.calls.map(({ isAborted }) => isAborted)).toEqual([true, false]);
    await fetchOne.resolve({ id: 1 });
    expect([one(1).status, jest.getTimerCount()]).toEqual(['success', 0]);
  });

  test('counts for each request from its own start', async () => {
    const { actions, send, fetchOne, one } = blog({ timeoutMs: 100 });
    await send(actions.request(1));
    await elapse(60);
    await send(actions.request(2));
    await fetchOne.resolve({ id: 1 });
    await elapse(99);
    expect(one(2).status).toBe('loading');
    await elapse(1);
    expect(one(2).status).toBe('failure');
  });
});

describe('concurrency', () => {
  test('caps fetches of all kinds, and starts the rest in order', async () => {
    const { actions, send, fetchOne, fetchList, pendingCount } = blog({ concurrency: 2 });
    await send(actions.requestList(), ...[1, 2, 3].map((id) => actions.request(id)));
    expect([argsOf(fetchOne), pendingCount()]).toEqual([[1], 4]);
    await fetchList.resolve(withIds(9));
    expect(argsOf(fetchOne)).toEqual([1, 2]);
    await fetchOne.reject();
    expect(argsOf(fetchOne)).toEqual([1, 2, 3]);
  });

  test('loses no slot to a cancelled request, running or queued', async () => {
    const { actions, send, fetchOne } = blog({ concurrency: 1 });
    await send(...[1, 2, 3, 4].map((id) => actions.request(id)));
    await send(cancelRequest(actions.request(2)), cancelRequest(actions.request(1)));
    expect(argsOf(fetchOne)).toEqual([1, 3]);
  });

  test('does not count the queue towards the timeout, nor a back-off as a fetch', async () => {
    const retry = { delayMs: () => 1000 };
    const { actions, send, fetchOne } = blog({ concurrency: 1, timeoutMs: 100, retry });
    await send(actions.request(1), actions.request(2));
    await elapse(199);
    expect(fetchOne.pending.map(({ args }) => args)).toEqual([[2]]);
  });

  test('has no cap by default', async () => {
    const { actions, store, fetchOne } = blog();
    for (let id = 0; id < 300; id++) store.dispatch(actions.request(id));
    await flush();
    expect(fetchOne.pending).toHaveLength(300);
  });
});
