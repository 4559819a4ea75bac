import { combineEntitySagas, createEntitySaga } from 'entity-saga';
import { schema } from 'normalizr';
import { open } from '../loader/blog.js';

const fetchOne = jest.fn((id) => ({ id }));
const define = (fields = {}) => createEntitySaga({ name: 'posts', fetchOne, ...fields });
const users = define({ name: 'users' });

afterEach(() => void fetchOne.mockClear());

describe('a wrong definition', () => {
  test.each([[undefined], [{}], [{ name: '' }], [{ name: 7 }], [{ name: 'entities' }]])(
    '%j is asked for a name',
    (definition) => {
      expect(() => createEntitySaga(definition)).toThrow(/give the definition a name/);
    },
  );

  test.each([
    ['fetchOne', { fetchOne: '/posts' }],
    ['ttlMs', { ttlMs: -1 }],
    ['gcMs', { gcMs: NaN }],
    ['timeoutMs', { timeoutMs: '5s' }],
    ['concurrency', { concurrency: 0 }],
    ['batch.maxSize', { batch: { maxSize: 0 } }],
    ['retry', { retry: 3 }],
    ['idAttribute', { idAttribute: 1 }],
    ['mutations.update', { mutations: { update: { run() {} } } }],
    ['mutations.like.run', { mutations: { like() {} } }],
  ])('names the resource and its %s', (field, fields) => {
    expect(() => define(fields)).toThrow(`posts: ${field} must be`);
  });

  test('with a name used twice is refused by combineEntitySagas and inject', () => {
    expect(() => combineEntitySagas([define(), define()])).toThrow(
      /posts: this name is used twice/,
    );
    expect(() => combineEntitySagas([define()]).inject(define())).toThrow(/used twice/);
  });

  test('is refused by combineEntitySagas when it is no resource', () => {
    expect(() => combineEntitySagas({ users })).toThrow(/expected an array/);
    expect(() => combineEntitySagas([{ name: 'posts' }])).toThrow(/createEntitySaga/);
  });

  test.each([
    ['an unregistered relation', { relations: { author: users } }, /Register users/],
    [
      'an undefined relation',
      { relations: { author: undefined } },
      /posts: relations\.author.*function/,
    ],
    [
      'a bare normalizr entity',
      { relations: { author: new schema.Entity('users') } },
      /posts: .*\.schema/,
    ],
    [
      'a slice that is not where selectRoot says',
      { selectRoot: (state) => state.api },
      /posts: .*selectRoot/,
    ],
  ])(
    'with %s fails the request, says what to do and fetches nothing',
    async (_, fields, message) => {
      const posts = define(fields);
      const { ask, send, reported } = open([posts]);
      const answer = ask(posts.actions.request(1));
      await send();
      expect(answer.error.message).toMatch(message);
      expect([reported(), fetchOne.mock.calls]).toEqual([[answer.error.message], []]);
    },
  );

  test('that is not registered is named when it is requested or selected', async () => {
    const { send, store, reported } = open([define()]);
    await send(users.actions.request(1));
    expect(reported()).toEqual([expect.stringMatching(/users.*not registered/)]);
    expect(() => users.selectors.one(store.getState(), 1)).toThrow(/Register users/);
  });
});

test.each(['blog/posts', 'constructor', '__proto__'])(
  'a resource may be named %s',
  async (name) => {
    const resource = define({ name });
    const { ask, send } = open([resource]);
    const answer = ask(resource.actions.request(1));
    await send();
    expect(answer).toEqual({ data: { id: 1 } });
  },
);
