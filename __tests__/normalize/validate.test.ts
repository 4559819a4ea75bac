import { createEntitySaga, dispatchAndWait } from 'entity-saga';
import { createTestStore } from 'entity-saga/testing';
import * as v from 'valibot';
import { z } from 'zod';
import { httpServer } from '../support/httpServer.js';

const isNamed = (name) => name !== '';
const isNamedLater = async (name) => name !== '';

const zod = (check) => ({
  user: z.object({ id: z.number(), name: z.string().trim().refine(check, 'is blank') }),
  post: z.object({
    id: z.number(),
    title: z.string().trim().refine(check, 'is blank'),
    tags: z.array(z.string()).default([]),
    author: z.unknown().optional(),
  }),
});

const valibot = (object, pipe, check) => ({
  user: object({ id: v.number(), name: pipe(v.string(), v.trim(), check) }),
  post: object({
    id: v.number(),
    title: pipe(v.string(), v.trim(), check),
    tags: v.optional(v.array(v.string()), []),
    author: v.optional(v.unknown()),
  }),
});

describe.each([
  ['zod', zod(isNamed)],
  ['async zod', zod(isNamedLater)],
  ['valibot', valibot(v.object, v.pipe, v.check(isNamed, 'is blank'))],
  ['async valibot', valibot(v.objectAsync, v.pipeAsync, v.checkAsync(isNamedLater, 'is blank'))],
])('%s', (_, schemas) => {
  async function setUp(json) {
    const server = await httpServer({ json });
    const get = () => fetch(server.url);
    const users = createEntitySaga({ name: 'users', fetchOne: get, validate: schemas.user });
    const posts = createEntitySaga({
      name: 'posts',
      fetchOne: get,
      fetchMany: get,
      fetchList: get,
      create: get,
      validate: schemas.post,
      relations: { author: users },
    });
    const store = createTestStore([posts, users]);
    return {
      server,
      run: (verb, ...args) => dispatchAndWait(store, posts.actions[verb](...args)),
      rows: (name) => store.getState().entities[name].by_id,
    };
  }

  const raw = { id: 1, title: ' Hi ', extra: true, author: { id: 7, name: ' User 7 ', pin: 1 } };

  test.each([
    ['request', raw, [1]],
    ['requestList', [raw], []],
    ['create', raw, [{}]],
    ['receive', null, [raw]],
  ])("%s stores the schema's output, for nested records too", async (verb, json, args) => {
    const { run, rows } = await setUp(json);
    await run(verb, ...args);
    expect(rows('posts')).toEqual({ 1: { id: 1, title: 'Hi', tags: [], author: 7 } });
    expect(rows('users')).toEqual({ 7: { id: 7, name: 'User 7' } });
  });

  test('a batch is validated', async () => {
    const { run } = await setUp([raw, { id: 2, title: ' Two ' }]);
    const records = await Promise.all([run('request', 1), run('request', 2)]);
    expect(records.map(({ title }) => title)).toEqual(['Hi', 'Two']);
  });

  test.each([
    ['a field', { id: 2, title: ' ' }, /record 1 \(posts 2\).*title: is blank/],
    ['an element', { id: 2, title: 'a', tags: ['a', 5] }, /\(posts 2\).*tags\.1: /],
    [
      'a nested record',
      { id: 2, title: 'a', author: { id: 8, name: '' } },
      /"author" of posts 2 \(users 8\).*name: is blank/,
    ],
  ])('a fault in %s is named, and fails the whole answer once', async (_, bad, pattern) => {
    const { run, rows, server } = await setUp([raw, bad]);
    await expect(run('requestList')).rejects.toMatchObject({
      code: 'invalid_response',
      message: expect.stringMatching(pattern),
    });
    expect([rows('posts'), rows('users')]).toEqual([{}, {}]);
    expect(server.requests).toHaveLength(1);
  });

  test('a relation that is only an id is not validated as a record', async () => {
    const { run } = await setUp({ id: 1, title: 'a', author: 7 });
    expect((await run('request', 1)).author).toBe(7);
  });
});

test('a schema may supply the id', async () => {
  const validate = z.object({ _id: z.string() }).transform(({ _id }) => ({ id: _id }));
  const posts = createEntitySaga({ name: 'posts', fetchList: () => [{ _id: 'a' }], validate });
  const store = createTestStore([posts]);
  expect(await dispatchAndWait(store, posts.actions.requestList())).toEqual([{ id: 'a' }]);
});

test('a schema that throws fails that request only', async () => {
  const validate = v.pipeAsync(
    v.object({ id: v.number() }),
    v.checkAsync(async ({ id }) => id === 2 || Promise.reject(new Error('Lookup is down'))),
  );
  const posts = createEntitySaga({ name: 'posts', fetchOne: (id) => ({ id }), validate });
  const store = createTestStore([posts]);
  await expect(dispatchAndWait(store, posts.actions.request(1))).rejects.toThrow('Lookup is down');
  expect(await dispatchAndWait(store, posts.actions.request(2))).toEqual({ id: 2 });
});
