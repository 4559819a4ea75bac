import { createEntitySaga, isLoaded } from 'entity-saga';
import { normalize, schema } from 'normalizr';
import { blog, open, seeded, withAuthor, withIds } from '../loader/blog.js';

const ann = { id: 7, name: 'Ann' };

describe('a relation', () => {
  test('stays an id until its record is loaded, and null stays null', async () => {
    const { users, send, one } = blog(
      withAuthor,
      seeded({ id: 1, author: 7 }, { id: 2, author: null }),
    );
    const authors = () => [one(1).data.author, one(2).data.author];
    expect([authors(), authors().map(isLoaded)]).toEqual([
      [7, null],
      [false, false],
    ]);
    await send(users.actions.receive(ann));
    expect([authors(), authors().map(isLoaded)]).toEqual([
      [ann, null],
      [true, false],
    ]);
  });

  test('to many loses a removed record at once, and gets it back if the removal fails', async () => {
    const { users, send, usersApi, one, rows } = blog(
      (users) => ({ relations: { readers: [users] } }),
      seeded({ id: 1, readers: [ann, { id: 8 }, 9] }),
    );
    await send(users.actions.remove(7));
    expect(one(1).data.readers).toEqual([{ id: 8 }, 9]);
    await usersApi.remove.reject();
    expect(one(1).data.readers).toEqual([ann, { id: 8 }, 9]);
    await send(users.actions.remove(7), users.actions.evict(9));
    await usersApi.remove.resolve(undefined);
    expect([one(1).data.readers, rows()[1].readers]).toEqual([withIds(8), [8]]);
  });

  test('may be edited with an id or with a whole record', async () => {
    const { actions, send, update, one, rows } = blog(withAuthor, {
      seed: { posts: withIds(1), users: [ann] },
    });
    await send(actions.update(1, { author: 7 }));
    expect(one(1).data.author).toEqual(ann);
    await update.resolve(undefined);
    await send(actions.update(1, { author: { id: 8 } }));
    await update.resolve(undefined);
    expect([one(1).data.author, rows()[1].author]).toEqual([{ id: 8 }, 8]);
  });
});

describe.each([
  ['Array', (user) => new schema.Array(user), [ann], [7]],
  ['Values', (user) => new schema.Values(user), { owner: ann }, { owner: 7 }],
  ['Object', (user) => new schema.Object({ by: user }), { by: ann, n: 1 }, { by: 7, n: 1 }],
  [
    'plain nesting',
    (user) => ({ inner: [{ by: user }] }),
    { inner: [{ by: ann }] },
    { inner: [{ by: 7 }] },
  ],
  ['Union', (user) => new schema.Union({ Ann: user }, 'name'), ann, { id: 7, schema: 'Ann' }],
  [
    'polymorphic Array',
    (user) => new schema.Array({ Ann: user }, 'name'),
    [ann, { name: 'other' }],
    [{ id: 7, schema: 'Ann' }, { name: 'other' }],
  ],
])('a normalizr %s over resource.schema', (_, declare, nested, flat) => {
  test('is stored flat, and filled in from the table', async () => {
    const { users, send, one, rows } = blog(
      (users) => ({ relations: { field: declare(users.schema) } }),
      seeded({ id: 1, field: nested }),
    );
    expect([rows()[1].field, rows('users'), one(1).data.field]).toEqual([flat, { 7: ann }, nested]);
    await send(users.actions.receive({ id: 7, age: 30 }));
    expect(JSON.stringify(one(1).data.field)).toContain('"age":30');
  });
});

test("resource.schema works in normalizr's own normalize", () => {
  const { entities } = normalize({ id: 1, author: ann }, blog(withAuthor).posts.schema);
  expect(entities).toEqual({ posts: { 1: { id: 1, author: 7 } }, users: { 7: ann } });
});

describe('records that refer to each other', () => {
  function linked(records) {
    const nodes = createEntitySaga({
      name: 'nodes',
      fetchOne: () => null,
      relations: () => ({ next: nodes }),
    });
    const app = open([nodes], { seed: { nodes: records } });
    return {
      ...app,
      ...nodes.actions,
      data: (id) => nodes.selectors.one(app.store.getState(), id).data,
    };
  }

  test('do so in data, while the state holds no cycle', async () => {
    const first = { id: 1, next: { id: 2, next: {} } };
    first.next.next = first;
    const { store, send, receive, data } = linked([first]);
    expect(data(1).next.next).toBe(data(1));
    expect(JSON.parse(JSON.stringify(store.getState())).entities.nodes.by_id).toEqual({
      1: { id: 1, next: 2 },
      2: { id: 2, next: 1 },
    });

    const before = data(1);
    await send(receive({ id: 3, next: 3 }));
    expect(data(1)).toBe(before);
    expect(data(3).next).toBe(data(3));
    await send(receive({ id: 2, a: 1 }));
    expect([data(1).next.a, before.next.a]).toEqual([1, undefined]);
    expect(data(2).next.next).toBe(data(2));
  });

  test('across resources are filled from either side', () => {
    const fetchOne = () => null;
    const posts = createEntitySaga({
      name: 'posts',
      fetchOne,
      relations: () => ({ author: users }),
    });
    const users = createEntitySaga({ name: 'users', fetchOne, relations: { posts: [posts] } });
    const state = open(
      [posts, users],
      seeded({ id: 1, author: { id: 7, posts: [1] } }),
    ).store.getState();
    expect(users.selectors.one(state, 7).data.posts[0]).toBe(posts.selectors.one(state, 1).data);
    expect(posts.selectors.one(state, 1).data.author).toBe(users.selectors.one(state, 7).data);
  });

  test('in a chain of 20,000 are stored and filled to the end', async () => {
    let head = { id: 20_000 };
    while (head.id > 1) head = { id: head.id - 1, next: head };
    const { send, receive, data } = linked([head]);
    const last = (node) => {
      while (node.next) node = node.next;
      return node;
    };
    expect(last(data(1))).toEqual({ id: 20_000 });
    await send(receive({ id: 20_000, a: 1 }));
    expect(last(data(1))).toEqual({ id: 20_000, a: 1 });
  });
});
