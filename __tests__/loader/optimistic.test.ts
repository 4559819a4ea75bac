import { isTempId, watchRequest } from 'entity-saga';
import { argsOf, blog, seeded, withIds } from './blog.js';

const post = { id: 1, a: 0, b: 0, c: 0 };

describe('optimistic layers', () => {
  const outcomes = [0, 1].flatMap((a) => [0, 1].flatMap((b) => [0, 1].map((c) => [a, b, c])));

  test.each(outcomes)(
    'of three edits, accepted or not (%i %i %i), end at what the server holds',
    async (...accepted) => {
      const { actions, send, update, one, rows, pendingCount } = blog({}, seeded(post));
      const fields = ['a', 'b', 'c'];
      const server = { ...post };
      const shown = { id: 1, a: 1, b: 1, c: 1 };
      await send(...fields.map((field) => actions.update(1, { [field]: 1 })));
      for (const [i, field] of fields.entries()) {
        expect([one(1).data, rows()[1]]).toEqual([shown, server]);
        server[field] = shown[field] = accepted[i];
        await (accepted[i] ? update.resolve({ ...server }) : update.reject());
      }
      expect([one(1).data, rows()[1], pendingCount()]).toEqual([server, server, 0]);
    },
  );

  test('hide a removed record, and put it back in its place on failure', async () => {
    const { actions, send, fetchList, remove, one, list, all, ids } = blog();
    await send(actions.requestList());
    await fetchList.resolve({ items: withIds(1, 2, 3), total: 9 });
    await send(actions.remove(2));
    expect([list(), all(), ids()]).toMatchObject([
      { ids: ['1', '3'], total: 8 },
      withIds(1, 3),
      ['1', '2', '3'],
    ]);
    expect(one(2)).toMatchObject({
      status: 'failure',
      data: undefined,
      error: { code: 'not_found' },
    });
    await remove.reject();
    expect([list(), one(2).status]).toMatchObject([{ ids: ['1', '2', '3'], total: 9 }, 'success']);
  });

  test('show on a row that arrives after the edit was made', async () => {
    const { actions, send, fetchOne, one } = blog();
    await send(actions.request(1), actions.update(1, { a: 1 }));
    expect(one(1).status).toBe('loading');
    await fetchOne.resolve(post);
    expect(one(1).data).toEqual({ ...post, a: 1 });
  });

  test('are off with optimistic: false', async () => {
    const { actions, send, update, all, pendingCount } = blog({ optimistic: false }, seeded(post));
    await send(actions.update(1, { a: 1 }), actions.remove(1), actions.create({}));
    expect([all(), pendingCount()]).toEqual([[post], 3]);
    await update.resolve(undefined);
    expect(all()).toEqual([{ ...post, a: 1 }]);
  });
});

describe('an optimistic create', () => {
  async function creating(definition = {}) {
    const app = blog(definition);
    await app.send(app.actions.requestList(), app.actions.requestList({ other: 1 }));
    await app.fetchList.resolve({ items: withIds(1), total: 1 });
    await app.fetchList.resolve([]);
    await app.send(app.actions.create({ title: 'new' }, { lists: [{}] }));
    return { ...app, tempId: app.all()[1].id };
  }
  const created = { id: 2, title: 'new' };

  test('shows under a temporary id in all and in the named lists, then under the real one', async () => {
    const { tempId, create, list, all, ids, one } = await creating();
    expect([tempId, 2, '2'].map(isTempId)).toEqual([true, false, false]);
    expect([list(), list({ other: 1 }).ids, ids()]).toMatchObject([
      { ids: ['1', tempId], total: 2 },
      [],
      ['1'],
    ]);
    await create.resolve(created);
    expect([list(), all()]).toMatchObject([{ ids: ['1', '2'], total: 2 }, [{ id: 1 }, created]]);
    expect(one(tempId).data).toEqual(created);
  });

  test('that overlaps another, and both fail, leaves no phantom row', async () => {
    const { actions, send, create, list, all } = await creating();
    await send(actions.create({ title: 'second' }, { lists: [{}] }));
    await create.reject();
    expect(list().data.map(({ title }) => title)).toEqual([undefined, 'second']);
    await create.reject();
    expect([all(), list().ids, list().total]).toEqual([withIds(1), ['1'], 1]);
  });

  test('sends the edits and the removal made on its temporary id to the real record, in order', async () => {
    const { actions, send, tempId, create, update, remove, one, all } = await creating();
    await send(actions.update(tempId, { ...one(tempId).data, title: 'edited' }));
    await create.resolve(created);
    await send(actions.update(2, { a: 1 }), actions.remove(tempId));
    await update.resolve(undefined);
    await update.resolve(undefined);
    await remove.resolve(undefined);
    expect(update.calls.map(({ args }) => args)).toEqual([
      [2, { id: 2, title: 'edited' }],
      [2, { a: 1 }],
    ]);
    expect([argsOf(remove), all()]).toEqual([[2], withIds(1)]);
  });

  test('keeps a pending edit on show, under the real id, once it is confirmed', async () => {
    const { actions, send, tempId, create, one, list } = await creating();
    await send(actions.update(tempId, { ...one(tempId).data, title: 'edited' }));
    await create.resolve(created);
    expect(list().data[1]).toEqual({ id: 2, title: 'edited' });
  });

  test('that was removed meanwhile never shows again', async () => {
    const { actions, send, tempId, create, remove, list } = await creating();
    await send(actions.remove(tempId));
    await create.resolve(created);
    expect([list().ids, argsOf(remove)]).toEqual([['1'], [2]]);
  });

  test('that fails takes the writes on its temporary id with it', async () => {
    const { actions, ask, tempId, create, update, remove, pendingCount } = await creating();
    const answers = [actions.update(tempId, { a: 1 }), actions.remove(tempId)].map(ask);
    await create.reject();
    expect(answers.map(({ error }) => error.code)).toEqual(['not_found', 'not_found']);
    expect([update.calls, remove.calls, pendingCount()]).toEqual([[], [], 0]);
  });

  test('is never fetched, or subscribed to, by its temporary id', async () => {
    const subscribe = jest.fn();
    const { actions, send, tempId, create, fetchOne } = await creating({ subscribe });
    await send(watchRequest(actions.request(tempId, { force: true })));
    await create.resolve(created);
    await send(actions.invalidate(tempId));
    expect([argsOf(fetchOne), subscribe.mock.calls.map(([id]) => id)]).toEqual([[2], [2]]);
  });

  test('stays in its list when an older read of that list answers without it', async () => {
    const { actions, send, create, fetchList, list } = await creating();
    await send(actions.requestList({}, { force: true }));
    await create.resolve(created);
    await fetchList.resolve(withIds(1));
    expect(list().ids).toEqual(['1', '2']);
  });

  test('uses the id that its input brings', async () => {
    const { actions, send, create, update, one } = blog();
    await send(actions.create({ id: 'a' }), actions.update('a', { b: 1 }));
    expect([one('a').data, update.calls]).toEqual([{ id: 'a', b: 1 }, []]);
    await create.resolve({ id: 'a' });
    expect(argsOf(update)).toEqual(['a']);
  });
});
