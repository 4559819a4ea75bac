import { httpError } from 'entity-saga/testing';
import { blog, elapse, seeded, withAuthor, withIds } from './blog.js';

const circular = { self: {} };
circular.self = circular;
const unreadable = new Proxy({}, { get: () => JSON.parse('{') });
const bug = () => {
  throw new Error('bug');
};

describe.each(
  [
    ['an Error', new TypeError('broken')],
    ['a string', 'broken'],
    ['undefined', undefined],
    ['null', null],
    ['0', 0],
    ['a symbol', Symbol('broken')],
    ['a circular object', circular],
    ['an object with no prototype', Object.create(null)],
    ['an object whose getters throw', unreadable],
  ].map(([name, thrown]) => [name, () => thrown]),
)('a fetcher that throws %s', (_, thrown) => {
  const raise = () => {
    throw thrown();
  };

  test.each([
    ['at once', raise],
    ['in a promise', async () => raise()],
    [
      'in a saga',
      function* () {
        yield Promise.resolve();
        raise();
      },
    ],
  ])('%s fails that request only, and the watcher lives', async (_, broken) => {
    const fetchOne = jest.fn((id) => ({ id })).mockImplementationOnce(broken);
    const { actions, ask, send, one, ids } = blog({ fetchOne }, seeded({ id: 9 }));
    const answer = ask(actions.request(1));
    await send(actions.request(2));
    const error = { name: expect.any(String), message: expect.any(String), code: 'unknown' };
    expect(one(1).error).toStrictEqual(error);
    expect(answer.error).toBeInstanceOf(Error);
    await send(actions.request(1, { force: true }));
    expect(ids()).toEqual(['9', '2', '1']);
  });
});

describe('an error', () => {
  test.each([
    [httpError(500), { code: 'http', status: 500 }],
    [httpError(404), { code: 'not_found', status: 404 }],
    [httpError(403, { data: { token: 'secret' } }), { code: 'http', status: 403 }],
  ])('from %s is plain JSON', async (thrown, fields) => {
    const { actions, send, fetchOne, one } = blog();
    await send(actions.request(1));
    await fetchOne.reject(thrown);
    expect(one(1).error).toStrictEqual({
      name: expect.any(String),
      message: expect.any(String),
      ...fields,
    });
  });

  test('is not_found for a null record, which is not retried', async () => {
    const { actions, send, fetchOne, one } = blog({ retry: {} });
    await send(actions.request(1));
    await fetchOne.resolve(null);
    expect(one(1)).toMatchObject({ status: 'failure', error: { code: 'not_found' } });
  });

  test('holds no stack, headers or credentials', async () => {
    const { actions, send, fetchOne, store } = blog();
    await send(actions.request(1));
    const error = new Error('GET https://ann:secret@api.test/1?token=secret, Bearer secret');
    await fetchOne.reject(Object.assign(error, { config: { headers: { cookie: 'secret' } } }));
    expect(JSON.stringify([store.getState(), store.actions])).not.toMatch(/secret|errors\.test/);
  });
});

describe('a bad response', () => {
  test.each([
    ['records without an id', [{ id: 2 }, { a: 1 }, { a: 2 }], /record 1 has no id/],
    ['an envelope', { data: withIds(2) }, /expected an array.*data/],
    ['a page of HTML', '<html>', /expected an array.*string/],
    ['nothing', undefined, /expected an array/],
    ['a null among records', [{ id: 2 }, null], /record 1 should be a record/],
    ['an object as an id', [{ id: {} }], /record 0 has a bad id/],
    ['an id past 2^53', [{ id: 2 ** 53 }], /2\^53/],
    ['a nested record without an id', [{ id: 2, author: {} }], /"author" of posts 2/],
    ['a total that is no number', { items: withIds(2), total: 'many' }, /total/],
    ['a field that contains itself', [{ id: 2, circular }], /"circular"/],
  ])(
    'with %s fails whole, stores nothing, is not retried and names the place',
    async (_, body, place) => {
      const definition = (users) => ({ ...withAuthor(users), retry: {} });
      const { actions, ask, fetchList, ids } = blog(definition, seeded({ id: 1 }));
      const answer = ask(actions.requestList());
      await fetchList.resolve(body);
      await elapse(60_000);
      expect(answer.error).toMatchObject({
        code: 'invalid_response',
        message: expect.stringMatching(place),
      });
      expect(answer.error.message).toMatch(/^posts/);
      expect([ids(), ids('users'), fetchList.calls.length]).toEqual([['1'], [], 1]);
    },
  );

  test.each([[undefined], [[{ id: 1 }]], [{ data: { id: 1 } }], [7]])(
    '%j in place of one record is invalid',
    async (body) => {
      const { actions, send, fetchOne, one, ids } = blog();
      await send(actions.request(1));
      await fetchOne.resolve(body);
      expect([one(1).error.code, ids()]).toEqual(['invalid_response', []]);
    },
  );
});

describe('onError', () => {
  const throwingOn = (...types) => ({
    reducers: { app: (state = 0, { type }) => (types.includes(type) ? bug() : state) },
  });

  describe.each([
    ['a read', 'fetchOne', (actions) => actions.request(1, { force: true })],
    ['a write', 'update', (actions) => actions.update(1, { v: 2 })],
  ])('during %s', (_, fetcher, start) => {
    test.each([
      [['posts/begin'], { data: { v: 2 } }, 2],
      [['posts/success'], { error: { message: 'bug' } }, 1],
      [['posts/success', 'posts/failure'], { error: { message: 'bug' } }, 1],
      [['posts/begin', 'posts/success'], { error: { message: 'bug' } }, 1],
    ])(
      'hears of a reducer that throws on %j, and nothing stays pending',
      async (types, outcome, v) => {
        const app = blog({}, { ...throwingOn(...types), ...seeded({ id: 1, v: 1 }) });
        const answer = app.ask(start(app.actions));
        await app[fetcher].resolve({ id: 1, v: 2 });
        expect([answer, app.one(1).data.v, app.pendingCount()]).toMatchObject([outcome, v, 0]);
        expect(app.reported()).toEqual(types.map(() => 'bug'));
      },
    );

    test('hears of a subscriber that throws, and the success stands alone', async () => {
      const app = blog({}, seeded({ id: 1, v: 1 }));
      const answer = app.ask(start(app.actions));
      const unsubscribe = app.store.subscribe(bug);
      await app[fetcher].resolve({ id: 1, v: 2 });
      unsubscribe();
      expect([answer, app.reported()]).toEqual([{ data: { id: 1, v: 2 } }, ['bug']]);
      expect(app.types()).not.toContain('posts/failure');
    });
  });

  test.each([
    ['throws', bug, 'bug'],
    ['returns nothing', () => undefined, 'posts: merge must return a record'],
  ])('hears of a merge that %s, which fails the request whole', async (_, merge, message) => {
    const { actions, send, fetchList, list, ids, reported } = blog({ merge }, seeded({ id: 1 }));
    await send(actions.requestList());
    await fetchList.resolve(withIds(2, 1));
    expect([list().status, ids()]).toEqual(['failure', ['1']]);
    expect(reported()).toEqual([expect.stringContaining(message)]);
  });

  test('hears of a throwing shouldFetch, whose waiter is answered', async () => {
    const { actions, ask, reported } = blog({ shouldFetch: bug }, seeded({ id: 1 }));
    const answer = ask(actions.request(1));
    await elapse(0);
    expect([answer, reported()]).toMatchObject([{ error: { message: 'bug' } }, ['bug']]);
  });

  test('hears of a throwing delayMs, and the request fails with its own error', async () => {
    const { actions, ask, fetchOne, reported } = blog({ retry: { delayMs: bug } });
    const answer = ask(actions.request(1));
    await fetchOne.reject(httpError(500));
    expect([answer, reported()]).toMatchObject([{ error: { status: 500 } }, ['bug']]);
  });

  test('may throw itself without ending the loader', async () => {
    const logged = jest.spyOn(console, 'error').mockImplementation(() => {});
    const { actions, ask, fetchOne, reported } = blog({ requires: bug }, { onError: bug });
    const answer = ask(actions.request(1));
    await fetchOne.resolve({ id: 1 });
    expect([answer, reported(), logged.mock.calls.length]).toEqual([
      { data: { id: 1 } },
      ['bug'],
      1,
    ]);
    logged.mockRestore();
  });

  test.each([[undefined], [null], [NaN], [{}]])(
    'hears of a hand-written request for the id %j',
    async (id) => {
      const { ask, fetchOne, reported } = blog();
      const answer = ask({ type: 'posts/request', payload: { id } });
      await elapse(0);
      expect(reported()).toEqual([answer.error.message]);
      expect([answer.error.message, fetchOne.calls]).toEqual([
        expect.stringMatching(/^posts: an id/),
        [],
      ]);
    },
  );
});
