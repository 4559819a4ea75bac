import { applyEdit } from '../cache/layers.js';
import { rowKeyOf, shownCell } from '../cache/tables.js';
import type { Meta, Payload } from '../protocol/actions.js';
import { isId, TEMP_ID_PREFIX, type Id } from '../protocol/ids.js';
import { copy, DEFAULT_MAX_DEPTH, isPlain, type Row } from '../protocol/json.js';
import { shared, type Waiter } from '../protocol/shared.js';
import { assertId, listKey } from '../protocol/target.js';
import { Write } from './job.js';
import type { Lane } from './lane.js';
import { idIn } from './realId.js';
import { runWrite } from './write.js';

function assertKeepsId(
  lane: Lane,
  id: Id,
  key: string,
  row: Row | undefined,
  patch: unknown,
): void {
  if (!isPlain(patch)) return;
  const { idAttribute } = lane.config;
  const isField = typeof idAttribute === 'string';
  const before = isField ? key : idIn(lane, row);
  const after = isField ? patch[idAttribute] : row && idIn(lane, { ...row, ...patch });
  if (
    after !== undefined &&
    '' + after !== '' + before &&
    (!isId(after) || rowKeyOf(lane.tables(), after) !== key)
  ) {
    throw new TypeError(
      `${lane.name}: the patch for ${JSON.stringify(id)} changes the id. Leave the id out of it.`,
    );
  }
}

/** Checks a write, queues it behind the others on its record, and starts it. */
export function startWrite(lane: Lane, kind: string, payload: Payload, waiter?: Waiter): void {
  const { engine, config, name } = lane;
  const tables = lane.tables();
  const given = kind === 'create' ? payload.input : kind === 'update' ? payload.patch : payload.arg;
  // A copy, so that changing the object while the write is queued cannot change what is sent.
  const arg = copy(given, config.limits?.maxDepth ?? DEFAULT_MAX_DEPTH);
  const meta: Meta = {};
  let id: unknown = payload.id;
  let shown = copy(arg, Infinity);

  if (kind === 'create') {
    const ownId = typeof config.idAttribute === 'string' ? idIn(lane, arg) : undefined;
    id = isId(ownId) ? ownId : TEMP_ID_PREFIX + ++shared.serial;
    if (typeof config.idAttribute === 'string' && isPlain(shown))
      shown = { ...shown, [config.idAttribute]: id };
  }
  assertId(name, id);
  const key = rowKeyOf(tables, id);
  const row = shownCell(tables, key)?.row;
  if (kind === 'update') assertKeepsId(lane, id, key, row, arg);
  // The row has its id already, and a temporary one must not be laid over the real one.
  if (kind === 'update' && isPlain(shown)) delete shown[config.idAttribute as string];

  // An upload, such as FormData, has no fields to show early.
  const canShow =
    kind === 'create' || kind === 'update'
      ? isPlain(shown)
      : kind === 'remove' ||
        !row ||
        engine.guard(() => applyEdit(config, kind, row, shown), lane.host);
  if (config.optimistic !== false && canShow)
    meta.layer = shown === undefined ? {} : { arg: shown };

  const lists = payload.lists?.map((params) => listKey(name, params)) ?? [];
  const write = new Write(lane, kind, id, key, arg, lists);
  write.addWaiter(waiter);
  const queue = lane.writes.get(key);
  if (queue) queue.push(write);
  else lane.writes.set(key, [write]);
  engine.start(runWrite, write, meta);
}
