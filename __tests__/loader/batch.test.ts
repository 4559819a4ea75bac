import { cancelRequest } from 'entity-saga';
import { flush, httpError, manualFetcher } from 'entity-saga/testing';
import { argsOf, blog, elapse, seeded, withIds } from './blog.js';

function batched(definition = {}, options = {}) {
  const fetchMany = manualFetcher();
  const app = blog({ fetchMany, ...definition }, options);
  const request = (...ids) => ids.map((id) => app.ask(app.actions.request(id)));
  return { ...app, fetchMany, request };
}

describe('fetchMany', () => {
  test("gets one tick's uncached ids once each, and may answer in any order", async () => {
    const { request, fetchMany, fetchOne } = batched({}, seeded({ id: 9 }));
    const answers = request(1, 2, '1', 9);
    await fetchMany.resolve(withIds(2, 1));
    expect([argsOf(fetchMany), fetchOne.calls]).toEqual([[[1, 2]], []]);
    expect(answers.map(({ data }) => data.id)).toEqual([1, 2, 1, 9]);
  });

  test('leaves a lone id to fetchOne, if there is one', async () => {
    const [both, alone] = [batched(), batched({ fetchOne: undefined })];
    both.request(1);
    alone.request(1);
    await flush();
    expect([argsOf(both.fetchOne), both.fetchMany.calls]).toEqual([[1], []]);
    expect(argsOf(alone.fetchMany)).toEqual([[1]]);
  });

  test('has not found an id that it leaves out or answers with null', async () => {
    const { request, fetchMany } = batched();
    const answers = request(1, 2, 3);
    await fetchMany.resolve([{ id: 1 }, null]);
    const missing = { error: { code: 'not_found' } };
    expect(answers).toMatchObject([{ data: { id: 1 } }, missing, missing]);
  });

  test.each([[{ data: [] }], [[{ id: 1 }, {}]]])(
    'fails all its requests on the answer %j',
    async (body) => {
      const { request, fetchMany, ids } = batched();
      const answers = request(1, 2);
      await fetchMany.resolve(body);
      expect(answers.map(({ error }) => error.code)).toEqual(Array(2).fill('invalid_response'));
      expect(ids()).toEqual([]);
    },
  );

  test('gets at most 100 ids a call', async () => {
    const { request, fetchMany } = batched();
    request(...Array(250).keys());
    await flush();
    expect(argsOf(fetchMany).map((ids) => ids.length)).toEqual([100, 100, 50]);
  });

  test('gathers for windowMs, or until maxSize', async () => {
    const { request, fetchMany, one } = batched({ batch: { windowMs: 20, maxSize: 3 } });
    request(1);
    await elapse(19);
    expect([one(1).status, fetchMany.calls]).toEqual(['loading', []]);
    request(2);
    await elapse(1);
    request(3, 4, 5);
    await flush();
    expect(argsOf(fetchMany)).toEqual([
      [1, 2],
      [3, 4, 5],
    ]);
  });

  test('is spared the keys that batch.filter refuses', async () => {
    const { request, fetchMany, fetchOne } = batched({ batch: { filter: (id) => id !== 'me' } });
    request(1, 'me', 2);
    await flush();
    expect([argsOf(fetchMany), argsOf(fetchOne)]).toEqual([[[1, 2]], ['me']]);
  });

  test('is spared a key known to be an alias', async () => {
    const { request, fetchMany, fetchOne } = batched({ ttlMs: 0 });
    request('me');
    await fetchOne.resolve({ id: 7 });
    request(1, 'me', 2);
    await flush();
    expect([argsOf(fetchMany), argsOf(fetchOne)]).toEqual([[[1, 2]], ['me', 'me']]);
  });

  test('is retried as one call, less the ids cancelled meanwhile', async () => {
    const { request, send, actions, fetchMany } = batched({ retry: {} });
    request(1, 2, 3);
    await fetchMany.reject(httpError(503));
    await send(cancelRequest(actions.request(2)));
    await elapse(250);
    expect(argsOf(fetchMany)).toEqual([
      [1, 2, 3],
      [1, 3],
    ]);
  });

  test('is aborted only when all its requests are cancelled', async () => {
    const { request, send, actions, fetchMany } = batched();
    request(1, 2, 3);
    await send(cancelRequest(actions.request(3)));
    await send(cancelRequest(actions.request(1)));
    expect(fetchMany.pending.map(({ args }) => args)).toEqual([[[1, 2]]]);
    await send(cancelRequest(actions.request(2)));
    expect([fetchMany.calls[0].isAborted, jest.getTimerCount()]).toEqual([true, 0]);
  });

  test('does not answer for an id that was forced meanwhile', async () => {
    const { request, send, actions, fetchMany, fetchOne } = batched();
    const answers = request(1, 2);
    await flush();
    await send(actions.request(1, { force: true }));
    await fetchMany.resolve([
      { id: 1, v: 1 },
      { id: 2, v: 1 },
    ]);
    await fetchOne.resolve({ id: 1, v: 2 });
    expect(answers.map(({ data }) => data.v)).toEqual([2, 1]);
  });

  test('needs no second call for an id invalidated before it was sent', async () => {
    const { request, send, actions, fetchMany, pendingCount } = batched();
    request(1, 2);
    await send(actions.invalidate(1));
    await fetchMany.resolve(withIds(1, 2));
    expect(pendingCount()).toBe(0);
  });

  test('times out for all its requests', async () => {
    const { request } = batched({ timeoutMs: 10 });
    const answers = request(1, 2);
    await elapse(10);
    expect(answers.map(({ error }) => error.code)).toEqual(['timeout', 'timeout']);
  });
});
