import { removedError } from '../cache/errors.js';
import type { Mark } from '../cache/lifecycle.js';
import { getQuery } from '../cache/tables.js';
import { normalizeRecords, type Normalized } from '../normalize/normalizeRecords.js';
import type { Delivery, Meta } from '../protocol/actions.js';
import { failure, fromPlainError, toFailure } from '../protocol/errors.js';
import { isTempId, type Id } from '../protocol/ids.js';
import { isThenable } from '../protocol/json.js';
import { shared } from '../protocol/shared.js';
import { tick } from '../protocol/timer.js';
import { get } from '../table/table.js';
import { answerFromStore } from './ask.js';
import { fetchInBatch, fetchOne } from './batch.js';
import type { Read } from './job.js';
import { fetchPages } from './pages.js';
import { perform, type Answer } from './perform.js';
import { realId } from './realId.js';
import { loadRequired } from './requires.js';
import type { Saga } from './saga.js';
import { screen } from './screen.js';
import { noteAnswer } from './watching.js';

type Loaded = Answer & { records: unknown[]; delivery: Delivery };

/** Makes the success out of an answer, less whatever a later change has overtaken. */
function toLoaded(read: Read, { records, top, delivery }: Normalized, meta: Meta): Loaded {
  const { ledger } = read.engine;
  let { created = [] } = read;
  if (!ledger.isEmpty) {
    screen(ledger, read.lane.model, delivery, read.number);
    const exists = (key: string): boolean =>
      !ledger.isRemovedSince(read.number, read.lane.name, key);
    records = records.filter((_, i) => exists(top[i]!.key));
    top = top.filter(({ key }) => exists(key));
    created = created.filter(exists);
  }
  if (meta.list) meta.list.ids = [...new Set(top.map(({ key }) => key).concat(created))];
  else if (!top.length) throw fromPlainError(removedError(read.lane.name));
  meta.delivery = delivery;
  meta.startedAt = read.startedAt;
  meta.at = Date.now();
  return { rows: top.map(({ row }) => row), meta, records, delivery };
}

function* loadRecord(read: Read, askedId: Id): Saga<Loaded> {
  const { lane, target } = read;
  const { fetchMany, fetchOne: hasFetchOne, batch } = lane.config;
  if (read.isDeferred) yield* read.wait(tick());
  const id = isTempId(askedId) ? realId(lane, askedId) : askedId;
  // `fetchMany` answers with real ids, so an alias would seem to be left out.
  const goesAlone =
    !fetchMany ||
    (hasFetchOne &&
      (batch?.filter?.(id) === false ||
        (id === askedId && getQuery(lane.tables(), target.key)?.alias)));

  let answer: Normalized | undefined;
  try {
    answer = yield* goesAlone ? fetchOne(read, id) : fetchInBatch(read, id);
    if (!answer) {
      const hint =
        hasFetchOne && !goesAlone && Number.isNaN(Number(id))
          ? ' If it is an alias, keep it out of batches with batch.filter.'
          : '';
      throw failure('not_found', `${read.name}: no such record.${hint}`);
    }
  } catch (error) {
    // The record may have come to exist since the server was asked.
    const note = read.engine.ledger.get(lane.name, '' + id);
    const cell = note && note.changed >= read.number && get(lane.tables().rows, '' + id);
    if (!cell || toFailure(error).code !== 'not_found') throw error;
    return { rows: [cell.row], meta: { rowKey: '' + id }, records: [], delivery: [] };
  }
  answer.top[0]!.full = true;
  return toLoaded(read, answer, { rowKey: answer.top[0]!.key });
}

function* loadList(read: Read): Saga<Loaded> {
  if (read.isDeferred) yield* read.wait(tick());
  const { items, list } = yield* fetchPages(read);
  const normalized = normalizeRecords(read.lane.model, items, read);
  const answer = isThenable(normalized) ? yield* read.wait(normalized) : normalized;
  return toLoaded(read, answer, { list });
}

/** One read, from `begin` to its waiters' answers. */
function* load(read: Read): Saga {
  const { engine, lane, target, kind } = read;
  const { id, key, params } = target;
  const requestId = ++shared.serial;
  const mark = (meta: Meta = {}): Mark => {
    meta.requestId = requestId;
    meta.resource = lane.name;
    meta.kind = kind;
    meta.key = key;
    if (id === undefined) meta.params = params;
    else meta.id = id;
    if (read.isStale) meta.stale = true;
    return meta as Mark;
  };

  // Its turn may come after it was stopped, or after the list's last page has arrived.
  read.error = read.stopped;
  if (!read.stopped && (kind !== 'more' || getQuery(lane.tables(), key)?.next !== undefined)) {
    const loaded = yield* perform(
      read,
      mark,
      id === undefined ? loadList(read) : loadRecord(read, id),
    );
    if (loaded) engine.ledger.noteRows(loaded.delivery, read.number - 1);
    if (loaded && lane.config.requires) loadRequired(read, loaded.records);
    noteAnswer(lane, key, loaded?.delivery);
  }

  read.isOver = true;
  if (!read.error && read.waiters.length) {
    const state = engine.getState();
    for (const waiter of read.waiters.splice(0)) {
      try {
        answerFromStore(lane.model, state, target, waiter);
      } catch (error) {
        waiter.reject(toFailure(error));
      }
    }
  }
  read.finish();
}

/** The worker of a request key. It also serves the reads that are queued while it blocks the key. */
export function* serveKey({ lane, target }: Read): Saga {
  const queue = lane.reads.get(target.key) ?? [];
  while (queue[0]) {
    yield* load(queue[0]);
    queue.shift();
  }
  lane.reads.delete(target.key);
}
