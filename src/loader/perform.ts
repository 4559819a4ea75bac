import { put } from 'redux-saga/effects';
import { isMarked } from '../cache/lifecycle.js';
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
 * Reports what a put threw, and looks at the state for the job's mark: a put that a reducer throws
 * on is not committed, but one that a subscriber throws on is.
 */
function isMarkedAfter(error: unknown, job: Read | Write): boolean {
  const { engine, lane } = job;
  engine.report(error, lane.host);
  return !!engine.guard(() => isMarked(lane.tables(), job.mark()));
}

/**
 * Puts `begin`, runs the work, and commits exactly one `success` or `failure`. Returns the answer
 * if that was a success, and otherwise leaves the error on the job.
 */
export function* perform<Found extends Answer>(
  job: Read | Write,
  work: Saga<Found>,
  beginMeta?: Meta,
): Saga<Found | undefined> {
  const { types } = job.lane.model;
  let isBegun = true;
  try {
    yield put({ type: types.begin, meta: job.mark(beginMeta) });
  } catch (error) {
    isBegun = isMarkedAfter(error, job);
  }

  try {
    const answer = yield* work;
    job.isOver = true;
    try {
      yield put({ type: types.success, payload: answer.rows, meta: job.mark(answer.meta) });
    } catch (error) {
      if (isMarkedAfter(error, job) || !isBegun) throw error;
    }
    return answer;
  } catch (thrown) {
    job.isOver = true;
    job.error = job.stopped ?? toFailure(thrown);
    const meta = job.mark({ at: Date.now() });
    try {
      yield put({ type: types.failure, payload: toPlainError(job.error), error: true, meta });
    } catch (error) {
      if (isMarkedAfter(error, job)) yield* job.engine.put({ type: CLEAR, meta }, job.lane.host);
    }
    return undefined;
  }
}
