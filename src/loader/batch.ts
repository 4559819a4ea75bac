import { normalizeRecords, type Normalized } from '../normalize/normalizeRecords.js';
import { invalid } from '../protocol/errors.js';
import type { Id } from '../protocol/ids.js';
import { isThenable, kindOf } from '../protocol/json.js';
import { describe } from '../protocol/target.js';
import { fetchAnswer } from './attempt.js';
import { FetchOne, readOne } from './fetchOne.js';
import { Task, type Read } from './job.js';
import type { Lane } from './lane.js';
import type { Saga } from './saga.js';

/** A by-id read's share of a fetch. Its answer is `undefined` where the record was not found. */
export interface Member {
  readonly read: Read;
  readonly id: Id;
  resolve(answer: Normalized | Promise<Normalized> | undefined): void;
  reject(error: unknown): void;
  batch?: Batch;
}

class Batch extends Task {
  constructor(
    readonly lane: Lane,
    readonly members: Member[],
  ) {
    super();
  }

  get name(): string {
    return describe(
      this.lane.name,
      'fetchMany',
      this.members.slice(0, 10).map(({ id }) => id),
    );
  }

  live(): Member[] {
    return this.members.filter(({ read }) => read.isLive);
  }
}

function* fetchMany(batch: Batch): Saga<Map<string, Normalized>> {
  const { lane } = batch;
  const records = yield* fetchAnswer(lane, batch, {
    run(ctx, now) {
      const members = batch.live();
      for (const { read } of members) read.restamp(now);
      return lane.config.fetchMany!([...new Set(members.map(({ id }) => id))], ctx);
    },
    isWanted: () => batch.live().some(({ read }) => read.isWanted()),
  });
  if (!Array.isArray(records)) {
    throw invalid(
      `${batch.name}: expected an array, but got ${kindOf(records)}. Unwrap it, as with readList.`,
    );
  }
  // Each record goes into its own request's success, so each is normalized alone.
  const parts = records.flatMap((record: unknown, firstIndex) =>
    record == null ? [] : [normalizeRecords(lane.model, [record], batch, { firstIndex })],
  );
  const answers = parts.some(isThenable)
    ? yield* batch.wait(Promise.all(parts))
    : (parts as Normalized[]);
  return new Map(answers.map((answer) => [answer.top[0]!.key, answer]));
}

/** Fetches what `takeBatch` gathered, and hands each read its record. */
export function* fetchBatch(lane: Lane, gathered: Member[]): Saga {
  const members = gathered.filter(({ read }) => read.isLive);
  const batch = new Batch(lane, members);
  for (const member of members) member.batch = batch;
  try {
    if (members.length === 1 && lane.config.fetchOne) {
      const [{ read, id, resolve }] = members as [Member];
      resolve(readOne(read, yield* fetchAnswer(lane, batch, new FetchOne(read, id))));
    } else if (members.length) {
      const answers = yield* fetchMany(batch);
      for (const { id, resolve } of members) resolve(answers.get('' + id));
    }
  } catch (error) {
    for (const { reject } of members) reject(error);
  }
}

/** Joins the next batch. The batch's fetch is aborted when the last of its reads is stopped. */
export function* fetchInBatch(read: Read, id: Id): Saga<Normalized | undefined> {
  let member!: Member;
  const answer = new Promise<Normalized | undefined>((resolve, reject) => {
    member = { read, id, resolve, reject };
  });
  read.lane.batchable.put(member);
  try {
    return yield* read.wait(answer);
  } finally {
    if (read.stopped && !member.batch?.live().length) member.batch?.stop('no longer needed');
  }
}
