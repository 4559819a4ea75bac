import { isTempId } from 'entity-saga';

function expectOneOutcomePerBegin({ store }) {
  const verbs = new Map();
  for (const { type, meta } of store.actions) {
    const [, verb] = /\/(begin|success|failure)$/.exec(type) ?? [];
    if (verb) verbs.set(meta.requestId, [...(verbs.get(meta.requestId) ?? []), verb]);
  }
  expect(
    [...verbs.values()].filter((each) => !/^begin,(success|failure)$/.test(each.join())),
  ).toEqual([]);
}

function expectNothingLoading(world) {
  const isLoading = ({ status, isFetching }) => status === 'loading' || isFetching;
  expect(world.targets.filter((target) => isLoading(world.result(target)))).toEqual([]);
  expect(world.view().pendingCount).toBe(0);
  for (const [name, { selectors }] of Object.entries(world.resources)) {
    // No optimistic layer is left over the confirmed rows.
    const state = world.store.getState();
    const { by_id, all_ids } = state.entities[name];
    expect(selectors.all(state)).toEqual(all_ids.map((id) => by_id[id]));
    expect(all_ids.filter(isTempId)).toEqual([]);
  }
}

function expectUpdatesInOrder({ calls, waiters }) {
  const textOf = (patch) => Object.values(patch)[0];
  const sent = calls.filter(({ verb }) => verb === 'update');
  expect(sent.map(({ args }) => args[0]).filter(isTempId)).toEqual([]);
  const positions = new Map();
  for (const { event } of waiters.filter(({ event }) => event.patch)) {
    const position = sent.findIndex(({ args }) => textOf(args[1]) === textOf(event.patch));
    const name = `${event.resource} ${event.id}`;
    if (position >= 0) positions.set(name, [...(positions.get(name) ?? []), position]);
  }
  for (const each of positions.values()) expect(each).toEqual([...each].sort((a, b) => a - b));
}

function expectSameOnReplay(world) {
  const { store, reduced } = world;
  // Later, and from JSON, as a debugger or a log would replay them.
  jest.setSystemTime(Date.now() + 1e6);
  const entities = JSON.parse(JSON.stringify(reduced)).reduce(
    (state, action) => store.entities.reducer(state, action),
    undefined,
  );
  expect(entities).toEqual(store.getState().entities);
  expect(world.view({ entities })).toEqual(world.view());
}

/** No two writes on one record are at the server together. */
export function expectWritesApart({ openCalls }) {
  const written = openCalls
    .filter(({ verb }) => verb === 'update' || verb === 'remove')
    .map(({ resource, args }) => `${resource} ${args[0]}`);
  expect(written).toEqual([...new Set(written)]);
}

/** What holds after any run, once the server has answered everything. */
export function expectAtRest(world) {
  expect(world.store.errors).toEqual([]);
  expect(world.waiters.filter(({ outcome }) => !outcome)).toEqual([]);
  expectOneOutcomePerBegin(world);
  expectNothingLoading(world);
  expectUpdatesInOrder(world);
  expectSameOnReplay(world);
}
