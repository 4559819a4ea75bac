import { fillOne } from '../cache/fill.js';
import { tryEdit } from '../cache/layers.js';
import { normalizeRecords, type Normalized } from '../normalize/normalizeRecords.js';
import type { Action, Meta } from '../protocol/actions.js';
import { invalid } from '../protocol/errors.js';
import { isTempId } from '../protocol/ids.js';
import { invalidateAction, invalidateListAction } from '../protocol/invalidation.js';
import { isRecord, isThenable, kindOf, type Row } from '../protocol/json.js';
import { isListKey } from '../protocol/target.js';
import { get } from '../table/table.js';
import { refresh } from './ask.js';
import { fetchAnswer } from './attempt.js';
import type { Write } from './job.js';
import { perform, type Answer } from './perform.js';
import { realId, typedId } from './realId.js';
import type { Saga } from './saga.js';
import { screen } from './screen.js';
import { noteCreated, noteRemoved } from './watching.js';

const confirmedRow = ({ lane }: Write, key: string): Row | undefined =>
  get(lane.tables().rows, key)?.row;

function* send(write: Write): Saga<unknown> {
  const { lane, kind } = write;
  const { config } = lane;
  if (lane.writes.get(write.key)?.[0] !== write) {
    yield* write.wait(new Promise<void>((resolve) => (write.wake = resolve)));
  }
  if (kind !== 'create' && isTempId(write.id)) write.id = realId(lane, write.id);
  const { id } = write;
  let { arg } = write;
  // A patch made by spreading a row on show may still hold its temporary id.
  const idField = config.idAttribute;
  if (kind === 'update' && typeof idField === 'string' && isRecord(arg) && isTempId(arg[idField])) {
    arg = write.arg = { ...arg, [idField]: id };
  }
  return yield* fetchAnswer(lane, write, {
    isBodyOptional: kind !== 'create',
    run(ctx, now) {
      write.restamp(now);
      if (kind === 'create') return config.create!(arg, ctx);
      if (kind === 'update') return config.update!(id, arg, ctx);
      if (kind === 'remove') return config.remove!(id, ctx);
      return config.mutations![kind]!.run(id, arg, ctx);
    },
  });
}

function* readRecord(write: Write, record: unknown): Saga<Normalized> {
  const { kind, key, id } = write;
  const source = {
    get name(): string {
      return write.name + (kind === 'create' ? '' : ' must answer with its record or with nothing');
    },
  };
  const normalized = normalizeRecords(write.lane.model, [record], source);
  const answer = isThenable(normalized) ? yield* write.wait(normalized) : normalized;
  const own = answer.top[0]!;
  // Another id is some other thing, such as a new like, unless the key may be an alias not yet known.
  const mayBeAlias = Number.isNaN(Number(id)) && !confirmedRow(write, key);
  if (kind !== 'create' && own.key !== key && !mayBeAlias) {
    throw invalid(`${source.name}: the answer has the id ${JSON.stringify(own.key)}.`);
  }
  own.full = true;
  return answer;
}

function* confirm(write: Write): Saga<Answer & { before?: Row }> {
  const { lane, kind } = write;
  const record = yield* send(write);
  if (kind === 'remove') {
    return {
      rows: [],
      meta: { removed: write.key, at: Date.now() },
      before: confirmedRow(write, write.key),
    };
  }

  let answer: Normalized;
  let mode: 'exact' | undefined;
  if (record != null && record !== '') {
    answer = yield* readRecord(write, record);
  } else if (kind === 'create') {
    throw invalid(`${write.name}: the answer is empty, but must be the created record.`);
  } else {
    // With no record in the answer, the edit stands as it was made.
    const row = confirmedRow(write, write.key);
    if (!row) return { rows: [], meta: {} };
    const edited = tryEdit(lane.config, kind, row, write.arg);
    const normalized = normalizeRecords(lane.model, [edited], write, { knownId: write.key });
    answer = isThenable(normalized) ? yield* write.wait(normalized) : normalized;
    answer.top[0]!.full = false;
    mode = 'exact';
  }
  screen(lane.engine.ledger, lane.model, answer.delivery, write.number);
  // A later read may have reached the server first, so for its own row a write's answer wins.
  const { key, row } = Object.assign(answer.top[0]!, mode && { mode });
  if (!mode) delete answer.top[0]!.mode;
  return { rows: [row], meta: { rowKey: key, delivery: answer.delivery, at: Date.now() } };
}

/** Hands the writes that wait behind a create to the real record. */
function adoptQueue(write: Write, rowKey: string, row: Row | undefined): void {
  const { lane, key, lists } = write;
  for (const list of lists) {
    for (const read of lane.reads.get(list) ?? [])
      if (read.number) (read.created ??= []).push(rowKey);
  }
  if (rowKey === key) return;
  const followers = lane.writes.get(key)!.splice(1);
  const id = typedId(lane, rowKey, row);
  for (const follower of followers) Object.assign(follower, { id, key: rowKey });
  if (followers.length) {
    const queue = [...(lane.writes.get(rowKey) ?? []), ...followers];
    lane.writes.set(rowKey, queue);
    queue[0]!.wake?.();
  }
  noteCreated(lane, key);
}

/** Makes sure that no read begun before a confirmed write undoes it. */
function noteConfirmed(write: Write, { rows, meta: { delivery, rowKey, removed } }: Answer): void {
  const { lane, kind, key, arg } = write;
  const { ledger } = lane.engine;
  if (removed !== undefined) {
    noteRemoved(lane, removed);
  } else if (delivery) {
    ledger.noteRows(delivery);
  } else if (!ledger.isRemovedSince(write.number, lane.name, key)) {
    const apply = (row: Row): Row => tryEdit(lane.config, kind, row, arg);
    ledger.note(lane.name, key, 'edited')?.edits.push({ upTo: ledger.latest, apply });
  }
  if (kind === 'create') adoptQueue(write, rowKey!, rows[0]);
  if (kind === 'create' || kind === 'remove') refresh(lane, (target) => isListKey(target.key));
}

function invalidationsAfter(write: Write, key: string, record: Row | undefined): Action[] {
  const { lane, kind, arg } = write;
  const id = kind === 'create' ? typedId(lane, key, record) : write.id;
  const actions = lane.config.invalidates?.({ kind, id, arg, record }) ?? [];
  if (Array.isArray(actions)) return actions.filter(Boolean);
  throw new TypeError(
    `${lane.name}: invalidates must return an array of actions, but returned ${kindOf(actions)}.`,
  );
}

/** A write that timed out, or whose answer made no sense, may have been applied all the same. */
function doubtsAfter({ lane, kind, key, error }: Write): Action[] {
  if (error?.code !== 'timeout' && error?.code !== 'invalid_response') return [];
  const lists = invalidateListAction(lane.name);
  return kind === 'create' ? [lists] : [invalidateAction(lane.name, key), lists];
}

/** One write, from its optimistic `begin` to the invalidations that follow it. */
export function* runWrite(write: Write, layer: Meta): Saga {
  const { engine, lane } = write;
  const answer = yield* perform(write, confirm(write), layer);

  let result: Row | undefined;
  const followUps = engine.guard(() => {
    if (!answer) return doubtsAfter(write);
    noteConfirmed(write, answer);
    const key = answer.meta.rowKey ?? write.key;
    const cell = get(lane.tables().rows, key);
    result = fillOne(lane.model, engine.getState(), cell);
    return invalidationsAfter(write, key, cell?.row ?? answer.before);
  }, lane.host);
  for (const action of followUps ?? []) {
    yield* engine.put(action, lane.host);
    // After END the put reached the reducers alone.
    if (engine.hasEnded && !engine.drains) engine.hear(action);
  }

  const queue = lane.writes.get(write.key)!;
  queue.splice(queue.indexOf(write), 1);
  if (queue[0]) queue[0].wake?.();
  else lane.writes.delete(write.key);
  write.finish(result);
}
