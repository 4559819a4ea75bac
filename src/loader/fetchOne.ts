import { normalizeRecords, type Normalized } from '../normalize/normalizeRecords.js';
import type { FetchContext } from '../protocol/definition.js';
import { invalid } from '../protocol/errors.js';
import type { Id } from '../protocol/ids.js';
import type { Call } from './attempt.js';
import type { Read } from './job.js';

/** A read's call of `fetchOne`. */
export class FetchOne implements Call {
  constructor(
    readonly read: Read,
    readonly id: Id,
  ) {}

  run(ctx: FetchContext, now: number): unknown {
    this.read.restamp(now);
    return this.read.lane.config.fetchOne!(this.id, ctx);
  }

  isWanted(): boolean {
    return this.read.isWanted();
  }
}

/** The rows of what `fetchOne` answered; `undefined` where it found nothing. */
export function readOne(read: Read, record: unknown): Normalized | Promise<Normalized> | undefined {
  if (record === undefined) {
    throw invalid(`${read.name}: the answer is empty. Answer with the record, or null for none.`);
  }
  return record === null ? undefined : normalizeRecords(read.lane.model, [record], read);
}
