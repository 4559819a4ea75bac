import { watchRequest } from 'entity-saga';
import { httpError } from 'entity-saga/testing';
import { blog, withIds } from './blog.js';

const page = (ids, next = undefined, total = undefined) => ({
  items: withIds(...ids),
  next,
  total,
});

/** A watched list whose first page has loaded. */
async function paged() {
  const app = blog();
  await app.send(watchRequest(app.actions.requestList()));
  await app.fetchList.resolve(page([1, 2], 'b', 5));
  return {
    ...app,
    more: () => app.ask(app.actions.requestMore()),
    shown: () => app.list().ids.join(),
    cursors: () => app.fetchList.calls.map(({ ctx }) => ctx.cursor),
  };
}

describe('requestMore', () => {
  test('twice in one tick fetches the next page once, and gives both callers the whole list', async () => {
    const { more, fetchList, list, cursors } = await paged();
    const answers = [more(), more()];
    expect(list()).toMatchObject({ status: 'success', isFetching: true, hasMore: true, total: 5 });
    await fetchList.resolve(page([3]));
    expect(cursors()).toEqual([undefined, 'b']);
    expect(answers).toEqual(Array(2).fill({ data: withIds(1, 2, 3) }));
    expect(list()).toMatchObject({ isFetching: false, hasMore: false, total: 5 });
  });

  test.each([[undefined], [null], [false], ['']])(
    'fetches nothing after a page whose next is %j',
    async (next) => {
      const { more, send, fetchList } = await paged();
      more();
      await fetchList.resolve(page([3], next));
      const answer = more();
      await send();
      expect([answer, fetchList.calls.length]).toEqual([{ data: withIds(1, 2, 3) }, 2]);
    },
  );

  test.each([[0], [{ after: 3 }]])('passes on the cursor %j', async (next) => {
    const { more, fetchList, cursors } = await paged();
    more();
    await fetchList.resolve(page([3], next));
    more();
    expect(cursors()[2]).toEqual(next);
  });

  test('loads the first page of a list that has none', async () => {
    const { actions, send, fetchList, list } = blog();
    await send(actions.requestMore({ tag: 'a' }), actions.requestList({ tag: 'a' }));
    await fetchList.resolve(page([1], 'b'));
    expect([list({ tag: 'a' }).ids, fetchList.calls.length]).toEqual([['1'], 1]);
  });

  test('shows no duplicates when pages shift', async () => {
    const { more, fetchList, shown } = await paged();
    more();
    await fetchList.resolve(page([2, 3, 3]));
    expect(shown()).toBe('1,2,3');
  });

  test('that fails keeps the earlier pages, and can be asked for again at once', async () => {
    const { more, fetchList, list, cursors } = await paged();
    more();
    await fetchList.reject(httpError(500));
    expect(list()).toMatchObject({ status: 'failure', ids: ['1', '2'], hasMore: true });
    more();
    await fetchList.resolve(page([3]));
    expect(list()).toMatchObject({ status: 'success', ids: ['1', '2', '3'] });
    expect(cursors()).toEqual([undefined, 'b', 'b']);
  });

  test('during a refresh waits for the fresh cursor', async () => {
    const { actions, send, fetchList, shown, cursors } = await paged();
    await send(actions.requestList({}, { force: true }), actions.requestMore());
    await fetchList.resolve(page([0, 1], 'fresh'));
    await fetchList.resolve(page([2]));
    expect([shown(), cursors()]).toEqual(['0,1,2', [undefined, undefined, 'fresh']]);
  });

  test('in flight is dropped by force, whose answer its waiter gets', async () => {
    const { more, actions, send, fetchList } = await paged();
    const answer = more();
    await send(actions.requestList({}, { force: true }));
    await fetchList.resolve(page([9]));
    expect([answer, fetchList.calls[1].isAborted]).toEqual([{ data: withIds(9) }, true]);
  });
});

describe('refreshing a paged list', () => {
  async function refreshing() {
    const app = await paged();
    app.more();
    await app.fetchList.resolve(page([3, 4], 'c'));
    await app.send(app.actions.invalidateList());
    return app;
  }

  test('reloads as many pages as it had, with fresh cursors, and shows them all at once', async () => {
    const { fetchList, shown, list, cursors } = await refreshing();
    await fetchList.resolve(page([0, 1], 'B'));
    expect(shown()).toBe('1,2,3,4');
    await fetchList.resolve(page([1, 2], 'C', 6));
    expect(list()).toMatchObject({
      ids: ['0', '1', '2'],
      total: 6,
      hasMore: true,
      isFetching: false,
    });
    expect(cursors().slice(2)).toEqual([undefined, 'B']);
  });

  test('stops early when the list has shrunk', async () => {
    const { fetchList, list } = await refreshing();
    await fetchList.resolve(page([1]));
    expect(list()).toMatchObject({ ids: ['1'], hasMore: false, isFetching: false });
  });

  test('keeps the old pages when a later one fails', async () => {
    const { fetchList, list, ids } = await refreshing();
    await fetchList.resolve(page([0, 1], 'B'));
    await fetchList.reject();
    expect(list()).toMatchObject({ status: 'failure', ids: ['1', '2', '3', '4'] });
    expect(ids()).not.toContain('0');
  });

  test('includes a page that was in flight at the invalidation', async () => {
    const { more, actions, send, fetchList, shown, cursors } = await paged();
    more();
    await send(actions.invalidateList());
    await fetchList.resolve(page([3]));
    await fetchList.resolve(page([4], 'B'));
    await fetchList.resolve(page([5]));
    expect([shown(), cursors()]).toEqual(['4,5', [undefined, 'b', undefined, 'B']]);
  });
});

test('an invalidated list is reloaded before its next page, so that no record is skipped', async () => {
  const { actions, send, fetchList, remove, list } = blog();
  await send(actions.requestList(), actions.remove(1));
  await fetchList.resolve({ items: withIds(1, 2), next: 'old' });
  await remove.resolve(undefined);
  await send(actions.requestMore());
  await fetchList.resolve({ items: withIds(2, 3), next: 'new' });
  await fetchList.resolve({ items: withIds(4) });
  expect(fetchList.calls.map(({ ctx }) => ctx.cursor)).toEqual([undefined, undefined, 'new']);
  expect(list().ids).toEqual(['2', '3', '4']);
});
