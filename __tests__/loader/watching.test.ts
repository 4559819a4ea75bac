import { unwatchRequest, watchRequest } from 'entity-saga';
import { END } from 'redux-saga';
import { blog, elapse, seeded } from './blog.js';

describe('watchRequest', () => {
  test('loads once for any number of watchers, and can be awaited', async () => {
    const { actions, ask, fetchOne } = blog();
    const answers = [1, 1].map((id) => ask(watchRequest(actions.request(id))));
    await fetchOne.resolve({ id: 1 });
    expect([answers, fetchOne.calls.length]).toEqual([Array(2).fill({ data: { id: 1 } }), 1]);
  });

  test('is undone without aborting the attempt, so a spinner above it cannot loop', async () => {
    const { actions, send, fetchList, list } = blog();
    await send(watchRequest(actions.requestList()), unwatchRequest(actions.requestList()));
    await fetchList.resolve([]);
    await send(watchRequest(actions.requestList()));
    expect([list().status, fetchList.calls.length]).toEqual(['success', 1]);
  });

  test('is not offset by an unwatch that had no watch', async () => {
    const { actions, send, fetchOne } = blog({}, seeded({ id: 1 }));
    const [watch, unwatch] = [watchRequest, unwatchRequest].map((make) => make(actions.request(1)));
    await send(unwatch, watch, unwatch, unwatch, watch, actions.invalidate(1));
    expect(fetchOne.calls).toHaveLength(1);
  });
});

describe('polling', () => {
  function polled() {
    const fetchOne = jest.fn((id) => ({ id }));
    const app = blog({ fetchOne }, seeded({ id: 1 }));
    return {
      ...app,
      watch: (pollMs) => app.send(watchRequest(app.actions.request(1), { pollMs })),
      unwatch: (pollMs) => app.send(unwatchRequest(app.actions.request(1), { pollMs })),
      async fetchesIn(ms) {
        fetchOne.mockClear();
        await elapse(ms);
        return fetchOne.mock.calls.length;
      },
    };
  }

  test('follows the shortest interval among the current watchers', async () => {
    const { watch, unwatch, fetchesIn } = polled();
    await watch(500);
    await watch(100);
    await watch(undefined);
    expect(await fetchesIn(1000)).toBe(10);
    await unwatch(100);
    expect(await fetchesIn(1000)).toBe(2);
    await unwatch(500);
    expect(await fetchesIn(1000)).toBe(0);
  });

  test('stops with the last watcher, though it names no interval', async () => {
    const { watch, unwatch, fetchesIn } = polled();
    await watch(100);
    await unwatch(undefined);
    expect(await fetchesIn(1000)).toBe(0);
  });

  test('goes on when a watcher that does not poll leaves', async () => {
    const { actions, send, fetchesIn } = polled();
    const request = actions.request(1);
    await send(watchRequest(request, { pollMs: 100 }), watchRequest(request));
    await send(unwatchRequest(request));
    expect(await fetchesIn(1000)).toBe(10);
  });

  test('is not put off by watchers that come and go', async () => {
    const { watch, unwatch, fetchesIn } = polled();
    await watch(100);
    await elapse(60);
    await watch(100);
    await unwatch(100);
    expect(await fetchesIn(40)).toBe(1);
  });

  test('never overlaps, counts from the last answer and outlives a failure', async () => {
    const { actions, send, fetchList } = blog();
    await send(watchRequest(actions.requestList(), { pollMs: 100 }));
    await elapse(1050);
    await fetchList.reject();
    await elapse(99);
    expect(fetchList.calls).toHaveLength(1);
    await elapse(1);
    expect(fetchList.calls).toHaveLength(2);
  });
});

test('END stops polls, feeds and timers', async () => {
  const close = jest.fn();
  const { actions, send, store } = blog({ subscribe: () => close }, seeded({ id: 1 }, { id: 2 }));
  await send(watchRequest(actions.request(1), { pollMs: 100 }));
  await send(watchRequest(actions.request(2)), unwatchRequest(actions.request(2)));
  await send(END);
  expect([close.mock.calls.length, jest.getTimerCount(), store.task.isRunning()]).toEqual([
    2,
    0,
    false,
  ]);
});
