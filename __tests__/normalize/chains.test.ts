import { createEntitySaga, dispatchAndWait } from 'entity-saga';
import { createTestStore } from 'entity-saga/testing';
import { z } from 'zod';
import { invalidResponse } from '../rest/restApi.js';
import { httpServer } from '../support/httpServer.js';

// Well past the depth at which a recursive walk overflows the stack.
const LENGTH = 20_000;

jest.setTimeout(60_000);

async function load(fetchList, definition = {}) {
  const nodes = createEntitySaga({
    name: 'nodes',
    fetchList,
    relations: () => ({ next: nodes }),
    ...definition,
  });
  const store = createTestStore([nodes]);
  const [first] = await dispatchAndWait(store, nodes.actions.requestList());
  return { first, rows: JSON.parse(JSON.stringify(store.getState())).entities.nodes.by_id };
}

function follow(node, steps) {
  for (let step = 0; step < steps; step++) node = node.next;
  return node;
}

function nestedChain(length) {
  let head = null;
  for (let id = length - 1; id >= 0; id--) head = { id, next: head };
  return head;
}

test('a long ring of references is filled in, and closes', async () => {
  const json = Array.from({ length: LENGTH }, (_, id) => ({ id, next: (id + 1) % LENGTH }));
  const { url } = await httpServer({ json });
  const { first } = await load(() => fetch(url));
  expect(follow(first, LENGTH - 1).id).toBe(LENGTH - 1);
  expect(follow(first, LENGTH) === first).toBe(true);
});

test('a long chain of nested records is stored flat', async () => {
  const { first, rows } = await load(() => [nestedChain(LENGTH)]);
  expect(rows[0]).toEqual({ id: 0, next: 1 });
  expect(follow(first, LENGTH - 1)).toEqual({ id: LENGTH - 1, next: null });
});

const node = z.looseObject({ id: z.number() });

describe.each([
  ['no schema', undefined],
  ['a schema', node],
  ['an async schema', node.refine(async () => true)],
])('with %s', (_, validate) => {
  test('records that hold each other leave no cycle in the state', async () => {
    const one = { id: 1 };
    one.next = { id: 2, next: one };
    const { first, rows } = await load(() => [one], { validate });
    expect(rows).toEqual({ 1: { id: 1, next: 2 }, 2: { id: 2, next: 1 } });
    expect(first.next.next).toBe(first);
  });

  test('a chain nested to the limit loads over HTTP', async () => {
    const { url } = await httpServer({ json: [nestedChain(499)] });
    const { first } = await load(() => fetch(url), { validate });
    expect(follow(first, 498)).toEqual({ id: 498, next: null });
  });
});

test('a field that holds itself, and is no relation, is refused', async () => {
  const loop = {};
  loop.self = loop;
  await expect(load(() => [{ id: 1, loop }])).rejects.toMatchObject(
    invalidResponse(/"loop".*contains itself/),
  );
});
