import { resetEntities, unwatchRequest, watchRequest } from 'entity-saga';
import { flush, manualFetcher } from 'entity-saga/testing';
import { put } from 'redux-saga/effects';
import { argsOf, blog, elapse, seeded, withIds } from './blog.js';

const cancelled = { error: { code: 'cancelled' } };

describe('resetEntities', () => {
  test('forgets rows, lists, aliases and failures', async () => {
    const { actions, send, fetchOne, fetchList, one, list, ids, failures } = blog();
    await send(actions.request('me'), actions.request(2), actions.requestList());
    await fetchOne.resolve({ id: 1 });
    await fetchOne.reject();
    await fetchList.resolve(withIds(1));
    await send(resetEntities());
    expect([ids(), failures(), one('me').status, list().status]).toEqual([[], [], 'idle', 'idle']);
  });

  test('ignores the old answer, and loads the same key anew', async () => {
    const { actions, ask, send, fetchOne, ids } = blog();
    const before = ask(actions.request('me'));
    void send(resetEntities());
    const after = ask(actions.request('me'));
    await fetchOne.calls[0].resolve({ id: 'old' });
    await fetchOne.resolve({ id: 'new' });
    expect([before, after, ids()]).toMatchObject([cancelled, { data: { id: 'new' } }, ['new']]);
  });

  test('answers every waiter and sends nothing that was queued', async () => {
    const fetchMany = manualFetcher();
    const { actions, ask, send, fetchList, update, all, pendingCount } = blog(
      { fetchMany, batch: { windowMs: 50 }, concurrency: 2 },
      seeded({ id: 1 }),
    );
    const answers = [
      actions.requestList(),
      actions.update(1, { a: 1 }),
      actions.update(1, { a: 2 }),
      actions.requestList({ waitsForSlot: true }),
      actions.create({ a: 3 }),
      actions.request(2),
      actions.request(3),
    ].map(ask);
    await flush();
    await send(resetEntities());
    await elapse(50);
    expect(answers).toMatchObject(Array(7).fill(cancelled));
    const calls = [...fetchList.calls, ...update.calls, ...fetchMany.calls];
    expect(calls.map(({ isAborted }) => isAborted)).toEqual([true, true]);
    await update.calls[0].resolve({ id: 1, a: 1 });
    expect([all(), pendingCount(), jest.getTimerCount()]).toEqual([[], 0, 0]);
  });

  test('stops a retry that is backing off', async () => {
    const { actions, ask, send, fetchOne } = blog({ retry: {} });
    const answer = ask(actions.request(1));
    await fetchOne.reject();
    await send(resetEntities());
    await elapse(60_000);
    expect([answer, fetchOne.calls.length]).toMatchObject([cancelled, 1]);
  });

  test('put by a saga straight after a write leaves no layer', async () => {
    const { actions, store, all, pendingCount } = blog();
    store.run(function* () {
      yield put(actions.create({ secret: 1 }));
      yield put(resetEntities());
    });
    await flush();
    expect([all(), pendingCount()]).toEqual([[], 0]);
  });

  test('dispatched by a subscriber on an answer does not give its waiter undefined', async () => {
    const { actions, ask, store, fetchOne, ids } = blog();
    const answer = ask(actions.request(1));
    store.subscribe(() => ids().length && store.dispatch(resetEntities()));
    await fetchOne.resolve({ id: 1 });
    expect(answer).toEqual({ error: expect.objectContaining({ code: 'cancelled' }) });
  });

  test('loads again what is still watched, and goes on polling it', async () => {
    const { actions, send, fetchOne, one } = blog({}, seeded(...withIds(1, 2)));
    await send(watchRequest(actions.request(1), { pollMs: 100 }));
    await send(watchRequest(actions.request(2)), unwatchRequest(actions.request(2)));
    await send(resetEntities());
    expect(one(1).status).toBe('loading');
    await fetchOne.resolve({ id: 1 });
    await elapse(100);
    expect(argsOf(fetchOne)).toEqual([1, 1]);
  });

  test('reopens a feed, and ignores the old one', async () => {
    const close = jest.fn();
    const subscribe = jest.fn(() => close);
    const { actions, send, ids } = blog({ subscribe });
    await send(watchRequest(actions.request(1)));
    await send(resetEntities());
    subscribe.mock.calls[0][1]({ id: 1 });
    expect([close.mock.calls.length, subscribe.mock.calls.length, ids()]).toEqual([1, 2, []]);
  });
});
