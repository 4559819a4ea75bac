// Workloads for entity-saga alone.
import assert from 'node:assert/strict';
import { configureStore } from '@reduxjs/toolkit';
import {
  combineEntitySagas,
  createEntitySaga,
  dispatchAndWait,
  unwatchRequest,
  watchRequest,
} from 'entity-saga';
import createSagaMiddleware from 'redux-saga';
import { client, onlyRecords, records, startStore } from '../contenders/entity-saga.mjs';
import { createApi, idsOf } from '../data.mjs';
import { assertLoaded } from './loading.mjs';

export const EDITS = 1000;

/** Confirmed edits, one after another, in a table of `size` rows. */
export async function edits(_, size) {
  const rows = createEntitySaga({ name: 'rows', update: async (id, patch) => ({ id, ...patch }) });
  const { store, task } = startStore(combineEntitySagas([rows]));
  const ids = idsOf('p', size);
  store.dispatch(rows.actions.receive(ids.map((id) => ({ id, likes: 0 }))));
  const idFor = (edit) => ids[(edit * 7919) % size];
  return {
    async run() {
      for (let n = 1; n <= EDITS; n++)
        await dispatchAndWait(store, rows.actions.update(idFor(n), { likes: n }));
    },
    check: () => assert.equal(store.getState().entities.rows.by_id[idFor(EDITS)].likes, EDITS),
    close: () => task.cancel(),
  };
}

/** Watches and lets go of `size` records in turn. What stays on the heap is the figure. */
export async function churn(_, size) {
  const api = createApi();
  const rows = createEntitySaga({ name: 'rows', fetchOne: api.post, gcMs: 0 });
  const { store, task } = startStore(combineEntitySagas([rows]));
  const letTimersRun = () => new Promise((resolve) => setTimeout(resolve, 2));
  return {
    async run() {
      for (let n = 0; n < size; n++) {
        const request = rows.actions.request(`record-${n}`);
        await dispatchAndWait(store, watchRequest(request));
        store.dispatch(unwatchRequest(request));
        if (n % 500 === 0) await letTimersRun();
      }
      while (store.getState().entities.rows.all_ids.length) await letTimersRun();
    },
    check: () => assert.equal(api.calls, size),
    close: () => task.cancel(),
  };
}

function burstOn(store, api, size, close) {
  const ids = idsOf('p', size);
  return {
    run: () => Promise.all(ids.map((id) => dispatchAndWait(store, records.actions.request(id)))),
    check: (loaded) => assertLoaded(loaded, ids, api.calls, size),
    close,
  };
}

const READERS = {
  'by_id reader': (state, id) => state.entities.records.by_id[id],
  'selector reader': (state, id) => records.selectors.byId(state, id),
};

/** The burst, with a subscriber that reads one row after every action. */
export async function reader(contender, size) {
  const api = createApi();
  const { store, close } = client(api);
  const [id] = idsOf('p', 1);
  store.subscribe(() => READERS[contender](store.getState(), id));
  return burstOn(store, api, size, close);
}

const quiet = { warnAfter: Infinity };
const CHECKS = {
  'checks on': { immutableCheck: quiet, serializableCheck: quiet },
  'checks skip entities': {
    immutableCheck: { ignoredPaths: ['entities'] },
    serializableCheck: { ignoredPaths: ['entities'] },
  },
};

/** The burst, under Redux Toolkit's development checks. */
export async function toolkit(contender, size) {
  assert.equal(process.env.NODE_ENV, 'development');
  const api = createApi();
  const sagas = createSagaMiddleware();
  const store = configureStore({
    reducer: { entities: onlyRecords.reducer },
    middleware: (defaults) => defaults(CHECKS[contender]).concat(sagas),
  });
  const task = sagas.run(onlyRecords.rootSaga, api);
  return burstOn(store, api, size, () => task.cancel());
}
