import { createEntitySaga, dispatchAndWait } from 'entity-saga';
import { createTestStore } from 'entity-saga/testing';
import { schema } from 'normalizr';
import { invalidResponse } from '../rest/restApi.js';
import { httpServer } from '../support/httpServer.js';

const UNSAFE = '9007199254740993';

async function load(body, definition = {}) {
  const { url } = await httpServer({ body });
  const users = createEntitySaga({ name: 'users', fetchOne: () => null });
  const posts = createEntitySaga({
    name: 'posts',
    fetchList: () => fetch(url),
    relations: {
      author: users,
      readers: [users],
      meta: { editor: users },
      byRole: new schema.Values(users.schema),
    },
    ...definition,
  });
  const store = createTestStore([posts, users]);
  const outcome = await dispatchAndWait(store, posts.actions.requestList()).catch((error) => error);
  return { outcome, ...store.getState().entities };
}

test.each([
  ['a record', `{"id":${UNSAFE}}`],
  ['a record, below zero', `{"id":-${UNSAFE}}`],
  ['a nested record', `{"id":2,"author":{"id":${UNSAFE}}}`],
  ['a reference', `{"id":2,"author":${UNSAFE}}`],
  ['an array of references', `{"id":2,"readers":[1,${UNSAFE}]}`],
  ['a reference inside an object', `{"id":2,"meta":{"editor":${UNSAFE}}}`],
  ['a map of references', `{"id":2,"byRole":{"owner":${UNSAFE}}}`],
])('an integer id past 2^53 in %s is refused', async (_, record) => {
  const { outcome, posts, users } = await load(`[{"id":1},${record}]`);
  expect(outcome).toMatchObject(invalidResponse(/beyond 2\^53.*string/));
  expect([posts.all_ids, users.all_ids]).toEqual([[], []]);
});

test('the largest safe integer, and larger ids as strings, stay exact', async () => {
  const { posts } = await load(
    `[{"id":9007199254740991},{"id":"9007199254740992"},{"id":"${UNSAFE}"}]`,
  );
  expect(posts.all_ids).toEqual(['9007199254740991', '9007199254740992', UNSAFE]);
});

test('idAttribute can pick the string twin of an unsafe id', async () => {
  const { posts } = await load(`[{"id":${UNSAFE},"id_str":"${UNSAFE}"}]`, {
    idAttribute: 'id_str',
  });
  expect(posts.all_ids).toEqual([UNSAFE]);
});

test('0, the empty string and the names on Object.prototype are ordinary ids', async () => {
  const ids = [0, '', 'constructor', '__proto__', 'toString'];
  const records = ids.map((id) => ({ id, author: { id } }));
  const { outcome, users } = await load(JSON.stringify(records));
  expect(outcome).toEqual(records);
  expect(users.all_ids).toEqual(ids.map(String));
});

test.each([
  ['[{"_id":1,"title":"a"},{"_id":2}]', /posts.*record 0 has no id.*_id, title.*idAttribute/],
  ['[{"id":1,"author":{"uid":7}}]', /"author" of posts 1 has no id.*uid.*idAttribute on users/],
  ['[{"id":{"$oid":"a"}}]', /record 0 has a bad id.*\$oid/],
  ['[{"id":true}]', /record 0 has a bad id.*a boolean/],
  ['[{"id":1},null]', /record 1 should be a record, but is null/],
  ['[1,2]', /record 0 should be a record/],
  ['[{"id":1,"author":[{"id":7}]}]', /"author" of posts 1 should be a record, but is an array/],
  ['[{"id":1,"readers":{"data":[]}}]', /"readers" of posts 1 should be an array.*data/],
])('%s is refused, with its place', async (body, pattern) => {
  const { outcome, posts } = await load(body);
  expect(outcome).toMatchObject(invalidResponse(pattern));
  expect(posts.all_ids).toEqual([]);
});

test('__proto__ stays data inside a nested relation', async () => {
  const body = '[{"id":1,"byRole":{"__proto__":{"id":7},"owner":{"id":8}}}]';
  const { outcome, posts } = await load(body);
  expect(JSON.stringify(posts.by_id[1].byRole)).toBe('{"__proto__":7,"owner":8}');
  expect(JSON.stringify(outcome)).toBe(body);
});
