import {
  cancelRequest,
  createEntitySaga,
  resetEntities,
  unwatchRequest,
  watchRequest,
} from 'entity-saga';
import { httpError } from 'entity-saga/testing';
import { takeEvery } from 'redux-saga/effects';
import { argsOf, blog, withAuthor, withIds } from '../loader/blog.js';

/** Runs every kind of read and write, to success and to failure. */
async function everything(app) {
  const { actions, send, fetchOne, fetchList, create, update, remove } = app;
  await send(actions.request(1), actions.request(2), actions.requestList({ tag: 'a' }));
  await fetchOne.resolve({ id: 1, author: { id: 7 } });
  await fetchOne.reject(httpError(500));
  await fetchList.resolve({ items: withIds(1), next: 2 });
  await send(actions.requestMore({ tag: 'a' }));
  await fetchList.resolve(withIds(3));
  await send(actions.create({}, { lists: [{ tag: 'a' }] }), actions.update(1, { a: 1 }));
  await send(actions.remove(3), actions.request(5), cancelRequest(actions.request(5)));
  await create.resolve({ id: 4 });
  await update.resolve(undefined);
  await remove.resolve(undefined);
  await send(actions.receive({ id: 6 }), actions.evict(6), actions.invalidate(1));
  await send(actions.invalidateList(), watchRequest(actions.request(4), { pollMs: 5 }));
  await send(unwatchRequest(actions.request(4)));
  return app;
}

describe('actions', () => {
  test('are Flux Standard Actions in plain JSON', async () => {
    const { store } = await everything(blog(withAuthor));
    expect(JSON.parse(JSON.stringify(store.actions))).toStrictEqual(store.actions);
    expect(new Set(store.actions.flatMap(Object.keys))).toEqual(
      new Set(['type', 'payload', 'meta', 'error']),
    );
    expect(store.actions.filter(({ error }) => error).map(({ type }) => type)).toEqual([
      'posts/failure',
      'posts/failure',
    ]);
  });

  test('give each begin exactly one outcome, which names the request and holds the rows', async () => {
    const { store, actions } = await everything(blog(withAuthor));
    const stories = store.actions
      .filter(actions.begin.match)
      .map((begin) =>
        store.actions
          .filter((action) => action !== begin && action.meta?.requestId === begin.meta.requestId)
          .map(({ meta, payload }) => [meta.kind, meta.params ?? meta.id, payload.code ?? payload]),
      );
    expect(stories).toEqual([
      [['one', 1, [{ id: 1, author: 7 }]]],
      [['one', 2, 'http']],
      [['list', { tag: 'a' }, withIds(1)]],
      [['more', { tag: 'a' }, withIds(3)]],
      [['create', expect.anything(), withIds(4)]],
      [['update', 1, [{ id: 1, author: 7, a: 1 }]]],
      [['remove', 3, []]],
      [['one', 5, 'cancelled']],
    ]);
  });

  test('replayed from JSON through the reducer alone give the same state', async () => {
    const { store } = await everything(blog(withAuthor));
    const replayed = JSON.parse(JSON.stringify(store.actions)).reduce(
      store.entities.reducer,
      undefined,
    );
    expect(replayed).toEqual(store.getState().entities);
  });

  test('still load after passing through JSON', async () => {
    const { actions, send, fetchOne } = blog();
    await send(
      ...JSON.parse(JSON.stringify([actions.request(1), watchRequest(actions.request(2))])),
    );
    expect(argsOf(fetchOne)).toEqual([1, 2]);
  });

  test("of the app that share a resource's prefix are left alone", async () => {
    const { send, store } = blog();
    const before = store.getState();
    await send(
      { type: 'posts/selected', payload: null },
      { type: 'posts/success' },
      { type: 'posts/a/request' },
    );
    expect(store.getState()).toBe(before);
  });
});

describe('a creator', () => {
  test('has type, match and toString', () => {
    const { actions } = blog({ mutations: { like: { run() {} } } });
    const verbs =
      'request requestList requestMore begin success failure create update remove like receive evict invalidate invalidateList';
    const creators = [
      ...verbs.split(' ').map((verb) => [actions[verb], `posts/${verb}`]),
      ...[cancelRequest, watchRequest, unwatchRequest, resetEntities].map((each) => [
        each,
        each.type,
      ]),
    ];
    for (const [creator, type] of creators) {
      expect([creator.type, `${creator}`]).toEqual([type, type]);
      expect([{ type }, { type: 'other' }, null].map(creator.match)).toEqual([true, false, false]);
    }
  });

  test('is a pattern for take, and success.of is one for a single kind', async () => {
    const app = blog();
    const heard = { all: [], update: [] };
    app.store.run(function* () {
      yield takeEvery(app.actions.success, ({ meta }) => heard.all.push(meta.kind));
      yield takeEvery(app.actions.success.of('update'), ({ meta }) => heard.update.push(meta.kind));
    });
    await everything(app);
    expect(heard).toEqual({
      all: ['one', 'list', 'more', 'create', 'update', 'remove'],
      update: ['update'],
    });
  });

  test.each([[undefined], [null], [NaN], [Infinity], [{ id: 1 }], [[1]], [true], [2 ** 53]])(
    'refuses the id %p',
    (id) => {
      const { actions } = blog();
      for (const verb of ['request', 'update', 'remove', 'evict', 'invalidate']) {
        expect(() => actions[verb](id, {})).toThrow(/^posts: .*\bid\b/);
      }
    },
  );

  test.each([[new Date(0)], [() => {}], [NaN], [new Set()]])('refuses %p among params', (value) => {
    expect(() => blog().actions.requestList({ value })).toThrow(/^posts: .*not plain JSON/);
  });

  test('copies params, so changing them afterwards changes nothing', async () => {
    const { actions, send, fetchList } = blog();
    const params = { tags: ['a'] };
    const request = actions.requestList(params);
    params.tags.push('b');
    await send(request);
    expect(argsOf(fetchList)).toEqual([{ tags: ['a'] }]);
  });

  test.each([
    ['request', 'fetchOne or fetchMany'],
    ['requestList', 'fetchList'],
    ['requestMore', 'fetchList'],
    ['create', 'create'],
    ['update', 'update'],
    ['remove', 'remove'],
  ])('for %s says to add %s when that is missing', (verb, fetcher) => {
    const { actions } = createEntitySaga({ name: 'posts' });
    expect(() => actions[verb](1, {})).toThrow(`posts: ${verb} has no fetcher. Add ${fetcher}`);
  });

  test('refuses other misuse by name', () => {
    const { actions } = blog();
    expect(() => actions.update(1, null)).toThrow(/posts: update expected an object/);
    expect(() => watchRequest(actions.remove(1))).toThrow(/expected a request action/);
    expect(() => cancelRequest(undefined)).toThrow(/expected a request action/);
    expect(() => watchRequest(actions.request(1), { pollMs: -1 })).toThrow(/pollMs/);
  });
});
