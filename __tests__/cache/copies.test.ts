import { watchRequest } from 'entity-saga';
import { argsOf, blog, elapse, seeded } from '../loader/blog.js';

const short = { id: 1, title: 'one' };
const full = { ...short, body: 'text' };

describe('copies of one record', () => {
  test("a list's shorter copy leaves the detail's fields", async () => {
    const { actions, send, fetchList, one } = blog({}, seeded(full));
    await send(actions.requestList());
    await fetchList.resolve([{ id: 1, title: 'new', body: undefined }]);
    expect(one(1).data).toEqual({ ...full, title: 'new' });
  });

  test('are merged shallowly, and null is a value', async () => {
    const { actions, send, one } = blog({}, seeded({ ...full, stats: { a: 1 } }));
    await send(actions.receive({ id: 1, body: null, stats: { b: 2 } }));
    expect(one(1).data).toEqual({ ...short, body: null, stats: { b: 2 } });
  });

  test('are combined by merge, where one is given', async () => {
    const merge = (old, incoming) => (incoming.version > old.version ? incoming : old);
    const { actions, send, one } = blog({ merge }, seeded({ ...full, version: 1 }));
    await send(actions.receive({ id: 1, version: 3 }), actions.receive({ id: 1, version: 2 }));
    expect(one(1).data).toEqual({ id: 1, version: 3 });
  });

  test('in two lists and a relation all show an edit, with no refetch', async () => {
    const { users, send, store, usersApi, one } = blog(
      (users) => ({ relations: { author: users } }),
      seeded({ id: 1, author: 7 }),
    );
    for (const n of [1, 2]) {
      await send(watchRequest(users.actions.requestList({ n })));
      await usersApi.fetchList.resolve([{ id: 7, name: 'old' }]);
    }
    const names = () =>
      [
        one(1).data.author,
        ...[1, 2].map((n) => users.selectors.list(store.getState(), { n }).data[0]),
      ].map(({ name }) => name);
    await send(users.actions.update(7, { name: 'new' }));
    expect(names()).toEqual(['new', 'new', 'new']);
    await usersApi.update.resolve({ id: 7, name: 'New' });
    expect([names(), usersApi.fetchList.calls.length]).toEqual([['New', 'New', 'New'], 2]);
  });

  test.each([
    ['a field name', 'slug', 'a'],
    ['a function', ({ slug, n }) => `${slug}-${n}`, 'a-1'],
  ])('are matched by an idAttribute that is %s', (_, idAttribute, key) => {
    const { rows } = blog(
      { idAttribute },
      seeded({ slug: 'a', n: 1, x: 1 }, { slug: 'a', n: 1, y: 1 }),
    );
    expect(rows()).toEqual({ [key]: { slug: 'a', n: 1, x: 1, y: 1 } });
  });
});

describe('partial', () => {
  test("is off by default, so a list's row answers a request", async () => {
    const { actions, ask, send, fetchList, fetchOne } = blog();
    await send(actions.requestList());
    await fetchList.resolve([short]);
    const answer = ask(actions.request(1));
    await send();
    expect([answer, fetchOne.calls]).toEqual([{ data: short }, []]);
  });

  test('shows the short copy at once, and fetches the full one once', async () => {
    const { actions, ask, send, fetchList, fetchOne, one } = blog({ partial: true });
    await send(actions.requestList());
    await fetchList.resolve([short]);
    const answer = ask(actions.request(1));
    expect(one(1)).toEqual({ data: short, status: 'success', isFetching: true });
    await fetchOne.resolve(full);
    await send(actions.request(1));
    expect([answer, argsOf(fetchOne)]).toEqual([{ data: full }, [1]]);
  });

  test("lets a short copy neither end nor lengthen the full record's lifetime", async () => {
    const { actions, send, fetchList, fetchOne } = blog({ partial: true }, seeded(full));
    await elapse(59_999);
    await send(actions.requestList());
    await fetchList.resolve([short]);
    await send(actions.request(1));
    expect(fetchOne.calls).toEqual([]);
    await elapse(1);
    await send(actions.request(1));
    expect(argsOf(fetchOne)).toEqual([1]);
  });

  test('counts a nested copy as short', async () => {
    const { actions, posts, send, fetchOne } = blog({
      partial: true,
      relations: () => ({ parent: posts }),
    });
    await send(actions.request(2));
    await fetchOne.resolve({ id: 2, parent: short });
    await send(actions.request(2), actions.request(1));
    expect(argsOf(fetchOne)).toEqual([2, 1]);
  });
});
