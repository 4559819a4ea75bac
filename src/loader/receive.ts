import { normalizeRecords, type Normalized } from '../normalize/normalizeRecords.js';
import type { Model } from '../normalize/model.js';
import type { Action } from '../protocol/actions.js';
import { toFailure } from '../protocol/errors.js';
import { isThenable } from '../protocol/json.js';
import type { Hold } from './job.js';
import type { Lane } from './lane.js';
import type { Saga } from './saga.js';
import { screen } from './screen.js';

const normalizeReceived = (model: Model, records: unknown): Normalized | Promise<Normalized> =>
  normalizeRecords(model, Array.isArray(records) ? records : [records], {
    name: `${model.name}.receive`,
  });

/** The action carries its rows, so it needs no saga unless `validate` is asynchronous. */
export function receiveAction(model: Model, records: unknown): Action<unknown> {
  const action = { type: model.name + '/receive', payload: records };
  const normalized = normalizeReceived(model, records);
  if (!isThenable(normalized)) {
    return {
      ...action,
      meta: { resource: model.name, at: Date.now(), delivery: normalized.delivery },
    };
  }
  // The loader validates again, and reports the failure then.
  normalized.catch(() => {});
  return action;
}

/** Stores received records once they are validated. Meanwhile they count as a read in flight. */
export function* receiveLater(lane: Lane, hold: Hold, records: unknown): Saga {
  const { engine, model, name } = lane;
  hold.restamp(Date.now());
  try {
    const { delivery } = yield* hold.wait(normalizeReceived(model, records));
    screen(engine.ledger, model, delivery, hold.number);
    yield* engine.put({
      type: name + '/received',
      meta: { resource: name, at: Date.now(), delivery },
    });
    engine.ledger.noteRows(delivery, hold.number - 1);
  } catch (error) {
    hold.error = toFailure(error);
    if (!hold.stopped) engine.report(error, lane.host);
  }
  hold.finish();
}

export const evictAction = (resource: string, id: string | number): Action => ({
  type: resource + '/evict',
  payload: { id },
  meta: { resource, at: Date.now(), removed: '' + id },
});
