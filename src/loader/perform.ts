import { isMarked, type Mark } from '../cache/lifecycle.js';
import { CLEAR, type Meta } from '../protocol/actions.js';
import { toFailure, toPlainError } from '../protocol/errors.js';
import type { Row } from '../protocol/json.js';
import type { Read, Write } from './job.js';
import type { Saga } from './saga.js';

export interface Answer {
  rows: Row[];
  meta: Meta;
}

/**
 * Puts `begin`, runs the work, and commits exactly one `success` or `failure`. Returns the answer
 * if that was a success, and otherwise leaves the error on the job. `mark` gives the actions' meta.
 */
export function* perform<Found extends Answer>(
  job: Read | Write,
  mark: () => Mark,
  work: Saga<Found>,
  beginMeta?: Meta,
): Saga<Found | undefined> {
  const { engine, lane } = job;
  const { types } = lane.model;
  // A put that a reducer throws on is not committed, but one that a subscriber throws on is.
  const isStillMarked = (): boolean => !!engine.guard(() => isMarked(lane.tables(), mark()));

  const begin = { type: types.begin, meta: Object.assign(mark(), beginMeta) };
  const isBegun = !(yield* engine.put(begin, lane.host)) || isStillMarked();
  try {
    const answer = yield* work;
    if (job.stopped) throw job.stopped;
    job.isOver = true;
    const meta = Object.assign(mark(), answer.meta);
    const thrown = yield* engine.put(
      { type: types.success, payload: answer.rows, meta },
      lane.host,
    );
    if (thrown && (!isBegun || isStillMarked())) throw thrown.error;
    return answer;
  } catch (thrown) {
    job.isOver = true;
    job.error = job.stopped ?? toFailure(thrown);
    const meta = { ...mark(), at: Date.now() };
    const action = {
      type: types.failure,
      payload: toPlainError(job.error),
      error: true,
      meta,
    };
    if ((yield* engine.put(action, lane.host)) && isStillMarked()) {
      yield* engine.put({ type: CLEAR, meta }, lane.host);
    }
    return undefined;
  }
}
