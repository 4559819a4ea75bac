import { createEntitySaga, unwatchRequest, watchRequest } from 'entity-saga';
import { blog, elapse, open, seeded, withAuthor, withIds } from './blog.js';

const GC_MS = 300_000;
const glance = (request) => [watchRequest(request), unwatchRequest(request)];
const requiresUser = (users) => ({ requires: (post) => [users.actions.request(post.userId)] });

describe('garbage collection', () => {
  test('takes a record five minutes after its last watcher, and leaves no timer', async () => {
    const { actions, send, fetchOne, ids, one } = blog();
    await send(watchRequest(actions.request(1)), ...glance(actions.request(1)));
    await fetchOne.resolve({ id: 1 });
    await elapse(2 * GC_MS);
    await send(unwatchRequest(actions.request(1)));
    await elapse(GC_MS - 1);
    expect(ids()).toEqual(['1']);
    await elapse(1);
    expect([ids(), one(1).status, jest.getTimerCount()]).toEqual([[], 'idle', 0]);
  });

  test('starts counting again when a watcher returns', async () => {
    const { actions, send, ids } = blog({ gcMs: 100 }, seeded({ id: 1 }, { id: 2 }));
    await send(...glance(actions.request(1)), ...glance(actions.request(2)));
    await elapse(60);
    await send(...glance(actions.request(1)));
    await elapse(60);
    expect(ids()).toEqual(['1']);
    await elapse(40);
    expect(ids()).toEqual([]);
  });

  test('leaves what a bare request asked for, and what was never watched', async () => {
    const { actions, send, fetchList, ids, list } = blog();
    await send(actions.requestList(), actions.receive({ id: 3 }));
    await fetchList.resolve(withIds(1, 2));
    expect(jest.getTimerCount()).toBe(0);
    await send(...glance(actions.requestList()), ...glance(actions.request(1)));
    await elapse(GC_MS);
    expect([ids(), list().ids]).toEqual([
      ['3', '1', '2'],
      ['1', '2'],
    ]);
  });

  test("takes a list's rows, except those that another request reaches", async () => {
    const { actions, send, fetchList, ids, list } = blog();
    await send(...glance(actions.requestList()), watchRequest(actions.requestList({ top: 1 })));
    await fetchList.resolve(withIds(1, 2, 3, 4));
    await fetchList.resolve(withIds(1));
    await send(watchRequest(actions.request(2)), actions.request(3));
    await elapse(GC_MS);
    expect([ids(), list().status]).toEqual([['1', '2', '3'], 'idle']);
  });

  test('takes the rows that a refreshed list dropped along the way', async () => {
    const { actions, send, fetchList, ids } = blog();
    await send(watchRequest(actions.requestList()));
    await fetchList.resolve(withIds(1));
    await send(actions.invalidateList());
    await fetchList.resolve(withIds(2));
    await send(unwatchRequest(actions.requestList()));
    await elapse(GC_MS);
    expect(ids()).toEqual([]);
  });

  test.each([
    ['a relation', withAuthor, { author: { id: 7 } }],
    ['requires', requiresUser, { userId: 7 }],
  ])('keeps a row reached through %s until its holder goes', async (_, definition, fields) => {
    const { actions, users, send, fetchOne, usersApi, ids } = blog(definition);
    await send(watchRequest(actions.request(1)), ...glance(users.actions.request(7)));
    await usersApi.fetchOne.resolve({ id: 7 });
    await fetchOne.resolve({ id: 1, ...fields });
    await elapse(GC_MS);
    expect(ids('users')).toEqual(['7']);
    await send(unwatchRequest(actions.request(1)));
    await elapse(GC_MS);
    expect([ids(), ids('users')]).toEqual([[], []]);
  });

  test('takes records that only refer to each other', async () => {
    const people = createEntitySaga({
      name: 'people',
      fetchOne: (id) => ({ id, friend: { id: 2, friend: id } }),
      relations: () => ({ friend: people }),
    });
    const { store, send } = open([people]);
    await send(...glance(people.actions.request(1)));
    expect(store.getState().entities.people.all_ids).toEqual(['1', '2']);
    await elapse(GC_MS);
    expect(store.getState().entities.people.all_ids).toEqual([]);
  });

  test('keeps the row behind a watched alias, then takes both', async () => {
    const { actions, send, fetchOne, ids, one } = blog();
    await send(watchRequest(actions.request('me')));
    await fetchOne.resolve({ id: 7 });
    await send(...glance(actions.request(7)));
    await elapse(GC_MS);
    expect(ids()).toEqual(['7']);
    await send(unwatchRequest(actions.request('me')));
    await elapse(GC_MS);
    expect([ids(), one('me').status]).toEqual([[], 'idle']);
  });

  test('takes a failure that nobody shows any more', async () => {
    const { actions, send, fetchOne, failures } = blog();
    await send(...glance(actions.request(1)));
    await fetchOne.reject();
    expect(failures()).toHaveLength(1);
    await elapse(GC_MS);
    expect(failures()).toEqual([]);
  });

  test('takes an answer that arrives after its watch has expired', async () => {
    const { actions, send, fetchOne, ids } = blog({ gcMs: 10 });
    await send(...glance(actions.request(1)));
    await elapse(50);
    await fetchOne.resolve({ id: 1 });
    expect(ids()).toEqual(['1']);
    await elapse(10);
    expect(ids()).toEqual([]);
  });

  test('keeps a row while a write on it is pending', async () => {
    const { actions, send, one } = blog({ gcMs: 10 }, seeded({ id: 1, a: 0 }));
    await send(...glance(actions.request(1)), actions.update(1, { b: 1 }));
    await elapse(50);
    expect(one(1).data).toEqual({ id: 1, a: 0, b: 1 });
  });

  test('takes a record that was created here, then watched and let go', async () => {
    const { actions, send, create, ids } = blog();
    await send(actions.create({ title: 'new' }));
    await create.resolve({ id: 1, title: 'new' });
    await send(...glance(actions.request(1)));
    await elapse(GC_MS);
    expect(ids()).toEqual([]);
  });

  test('is off with a gcMs of Infinity', async () => {
    const { actions, send, ids } = blog({ gcMs: Infinity }, seeded({ id: 1 }));
    await send(...glance(actions.request(1)));
    await elapse(GC_MS);
    expect([ids(), jest.getTimerCount()]).toEqual([['1'], 0]);
  });
});
