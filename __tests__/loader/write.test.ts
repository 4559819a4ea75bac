import { watchRequest } from 'entity-saga';
import { httpError, manualFetcher } from 'entity-saga/testing';
import { argsOf, blog, elapse, seeded, withAuthor, withIds } from './blog.js';

const post = { id: 1, title: 'old', likes: 0 };
const sent = (fetcher) => fetcher.calls.map(({ args }) => args);

describe('a write', () => {
  test("gives its waiter the server's record, with relations filled in", async () => {
    const { actions, ask, create, update, remove } = blog(withAuthor, {
      seed: { users: withIds(7) },
    });
    const answers = [actions.create({ a: 1 }), actions.update(2, { a: 2 }), actions.remove(3)].map(
      ask,
    );
    await create.resolve({ id: 1, author: 7 });
    await update.resolve({ id: 2, a: 'two' });
    await remove.resolve(undefined);
    expect([create, update, remove].map(sent)).toEqual([[[{ a: 1 }]], [[2, { a: 2 }]], [[3]]]);
    expect(answers).toStrictEqual([
      { data: { id: 1, author: { id: 7 } } },
      { data: { id: 2, a: 'two' } },
      { data: undefined },
    ]);
  });

  test.each([[undefined], [null], ['']])('answered with %j lets the patch stand', async (body) => {
    const { actions, ask, update, rows } = blog({}, seeded(post));
    const answer = ask(actions.update(1, { title: 'new' }));
    await update.resolve(body);
    expect([answer.data, rows()[1]]).toEqual(Array(2).fill({ ...post, title: 'new' }));
  });

  test('waits for the earlier writes on its id, failed or not, but for no other', async () => {
    const { actions, send, update, remove } = blog();
    await send(actions.update(1, { n: 1 }), actions.update('1', { n: 2 }), actions.remove(1));
    await send(actions.update(2, { n: 3 }));
    expect(argsOf(update)).toEqual([1, 2]);
    await update.reject();
    expect([argsOf(update), remove.calls]).toEqual([[1, 2, '1'], []]);
    await update.calls[2].resolve(undefined);
    expect(argsOf(remove)).toEqual([1]);
  });

  test('on an alias shows on its record, and keeps its place in that queue', async () => {
    const { actions, send, fetchOne, update, one } = blog();
    await send(actions.request('me'));
    await fetchOne.resolve({ id: 7 });
    await send(actions.update('me', { a: 1 }), actions.update(7, { b: 2 }));
    expect([one(7).data, argsOf(update)]).toEqual([{ id: 7, a: 1, b: 2 }, ['me']]);
  });

  test('is never retried, and reports the status and the field errors', async () => {
    const { actions, ask, update, one, failures } = blog({ retry: {} }, seeded(post));
    const answers = [ask(actions.update(1, { title: 'a' })), ask(actions.update(1, { title: '' }))];
    await update.reject(httpError(503));
    await update.reject(httpError(422, { data: { title: 'required' } }));
    await elapse(60_000);
    expect(answers).toMatchObject([
      { error: { status: 503 } },
      { error: { code: 'http', status: 422, data: { title: 'required' } } },
    ]);
    expect([update.calls.length, one(1).status, failures()]).toEqual([2, 'success', []]);
  });

  test('that changes the id is refused, and one that repeats it is not', async () => {
    const { actions, ask, send, update, one, reported } = blog({}, seeded(post));
    const answer = ask(actions.update(1, { id: 2 }));
    await send();
    expect(answer.error.message).toMatch(/posts: the patch for 1 changes the id/);
    expect([reported().length, one(1).data]).toEqual([1, post]);
    await send(actions.update(1, { id: '1' }));
    expect(sent(update)).toEqual([[1, { id: '1' }]]);
  });

  test.each([[undefined], [{ title: 'no id' }]])(
    'that creates and is answered with %j is invalid',
    async (body) => {
      const { actions, ask, create, all } = blog();
      const answer = ask(actions.create({ title: 'new' }));
      await create.resolve(body);
      expect([answer.error.code, all()]).toEqual(['invalid_response', []]);
    },
  );

  test('passes an upload on untouched, and shows nothing early', async () => {
    const { actions, send, create, all } = blog();
    const form = new FormData();
    await send(actions.create(form));
    expect(create.calls[0].args[0]).toBe(form);
    expect(all()).toEqual([]);
  });

  test('that waits in the queue sends the patch as it was when dispatched', async () => {
    const { actions, store, update } = blog({}, seeded(post));
    const draft = { title: 'first' };
    store.dispatch(actions.update(1, { likes: 1 }));
    store.dispatch(actions.update(1, draft));
    draft.title = 'changed afterwards';
    await update.resolve(undefined);
    expect(sent(update)[1]).toEqual([1, { title: 'first' }]);
  });
});

describe('what a write invalidates', () => {
  async function watching(definition = {}) {
    const app = blog(definition, seeded(post));
    await app.send(watchRequest(app.actions.requestList()), watchRequest(app.actions.request(1)));
    await app.fetchList.resolve([post]);
    return app;
  }

  test.each([
    ['create', [{}], 1],
    ['remove', [1], 1],
    ['update', [1, {}], 0],
  ])('a confirmed %s%j refreshes a watched list %i times', async (verb, args, times) => {
    const app = await watching();
    await app.send(app.actions[verb](...args));
    expect(app.fetchList.pending).toEqual([]);
    await app[verb].resolve(post);
    expect([app.fetchList.pending.length, app.fetchOne.calls]).toEqual([times, []]);
  });

  test('a confirmed create marks an unwatched list stale', async () => {
    const { actions, send, create, fetchList } = blog();
    await send(actions.requestList(), actions.create({}));
    await fetchList.resolve([]);
    await create.resolve(post);
    expect(fetchList.pending).toEqual([]);
    await send(actions.requestList());
    expect(fetchList.pending).toHaveLength(1);
  });

  test.each([
    ['timed out', () => elapse(30_000), 1],
    ['had an invalid answer', (update) => update.resolve('OK'), 1],
    ['was refused', (update) => update.reject(httpError(400)), 0],
  ])(
    'a write that %s refreshes its record and lists only if it may have been applied',
    async (_, end, times) => {
      const { actions, send, update, fetchOne, fetchList } = await watching();
      await send(actions.update(1, { title: 'new' }));
      await end(update);
      expect([fetchOne.pending.length, fetchList.pending.length]).toEqual([times, times]);
    },
  );

  test('invalidates is told of confirmed writes alone, and reaches other resources', async () => {
    const invalidates = jest.fn(() => [users.actions.invalidate(7)]);
    const { actions, users, send, create, update, remove, usersApi } = blog(
      { invalidates },
      { seed: { users: withIds(7) } },
    );
    await send(watchRequest(users.actions.request(7)), actions.create({ title: 'old' }));
    await create.resolve(post);
    expect(argsOf(usersApi.fetchOne)).toEqual([7]);
    await send(actions.update(1, {}), actions.remove(1));
    await update.reject();
    await remove.resolve(undefined);
    expect(invalidates.mock.calls.flat()).toEqual([
      { kind: 'create', id: 1, arg: { title: 'old' }, record: post },
      { kind: 'remove', id: 1, record: post },
    ]);
  });

  test('a broken invalidates is reported, and the write and those behind it go on', async () => {
    const { actions, ask, update, reported } = blog({ invalidates: () => 'all' });
    const [answer] = [actions.update(1, {}), actions.update(1, {})].map(ask);
    await update.resolve(post);
    expect([answer, update.pending.length]).toEqual([{ data: post }, 1]);
    expect(reported()).toEqual([expect.stringMatching(/posts: invalidates must return an array/)]);
  });
});

describe('a mutation', () => {
  const addLikes = (row, count) => ({ ...row, likes: row.likes + count });
  function likeable(optimistic) {
    const run = manualFetcher();
    return { run, ...blog({ mutations: { like: { run, optimistic } } }, seeded(post)) };
  }

  test('shows early, queues with updates and rolls back alone', async () => {
    const { actions, send, run, update, one, store } = likeable(addLikes);
    await send(actions.like(1, 1), actions.like(1, 10), actions.update(1, { title: 'new' }));
    expect([one(1).data.likes, sent(run)]).toEqual([11, [[1, 1]]]);
    await run.reject();
    expect([one(1).data.likes, update.calls]).toEqual([10, []]);
    await run.resolve({ id: 1, likes: 42 });
    expect(one(1).data).toEqual({ id: 1, title: 'new', likes: 42 });
    expect(store.actions.at(-1)).toMatchObject({
      type: 'posts/success',
      meta: { kind: 'like', id: 1 },
    });
  });

  test.each([
    [addLikes, 1],
    [undefined, 0],
  ])(
    'answered with nothing keeps its optimistic effect, if any, exactly once',
    async (optimistic, likes) => {
      const { actions, ask, run } = likeable(optimistic);
      const answer = ask(actions.like(1, 1));
      await run.resolve(undefined);
      expect(answer).toEqual({ data: { ...post, likes } });
    },
  );

  test.each([[{ id: 1, likes: 0 }], [undefined]])(
    'whose optimistic throws is reported, and succeeds when the server answers %j',
    async (body) => {
      const { actions, ask, run, reported } = likeable((row) => row.no.such);
      const answer = ask(actions.like(1));
      await run.resolve(body);
      expect(reported()).toContainEqual(expect.stringContaining('such'));
      expect(answer).toEqual({ data: post });
    },
  );
});

describe("an edit's answer with another id", () => {
  test.each([501, 7])('(%d) is refused, and neither adds nor changes that record', async (id) => {
    const { actions, ask, update, rows } = blog({}, seeded({ id: 1 }, { id: 7 }));
    const answer = ask(actions.update(1, { likes: 1 }));
    await update.resolve({ id, postId: 1 });
    expect(answer).toMatchObject({
      error: {
        code: 'invalid_response',
        message: expect.stringContaining('with its record or with nothing'),
      },
    });
    expect(rows()).toEqual({ 1: { id: 1 }, 7: { id: 7 } });
  });

  test('is stored when the key may be an alias that has not loaded', async () => {
    const { actions, ask, update } = blog();
    const answer = ask(actions.update('me', { likes: 1 }));
    await update.resolve({ id: 7, likes: 1 });
    expect(answer).toEqual({ data: { id: 7, likes: 1 } });
  });
});
