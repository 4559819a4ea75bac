import { backoffMs } from '../effects/backoff.js';
import { isResponse, readFailure } from '../http/failures.js';
import { readResponse } from '../http/readResponse.js';
import type { FetchContext } from '../protocol/definition.js';
import { toPlainError, type Failure } from '../protocol/errors.js';
import { after } from '../protocol/timer.js';
import { Abortable } from './abortable.js';
import { invoke } from './invoke.js';
import type { Task } from './job.js';
import type { Lane } from './lane.js';
import { renew } from './renewal.js';
import type { Saga } from './saga.js';

/** One call of a fetcher, however many attempts it takes. */
export interface Call {
  run(ctx: FetchContext, now: number): unknown;
  /** Whether anyone still wants the answer. A call without this is a write, and is not retried. */
  isWanted?(): boolean;
  isBodyOptional?: boolean;
}

/** A server that asks for a pause this long, and as long as `maxMs`, gets no retry. */
const LONGEST_RETRY_AFTER_MS = 300_000;

const isTransient = ({ code, status }: Failure): boolean =>
  status
    ? status === 408 || status === 429 || status >= 500
    : code === 'unknown' || code === 'timeout';

/** How long to pause before retry number `retry`, or `undefined` for no retry. */
function pauseBefore(lane: Lane, retry: number, error: Failure): number | undefined {
  const { retry: policy = {} } = lane.config;
  if (!policy || retry > (policy.times ?? 2) || !isTransient(error)) return undefined;
  const { retryAfterMs = 0 } = error;
  if (retryAfterMs >= Math.max(policy.maxMs ?? 0, LONGEST_RETRY_AFTER_MS)) return undefined;
  return lane.engine.guard(
    () => Math.max(retryAfterMs, backoffMs(policy, retry, toPlainError(error))),
    lane.host,
  );
}

function* pause(lane: Lane, task: Task, ms: number, call: Call): Saga {
  let wake!: () => void;
  const woken = new Promise<void>((resolve) => (wake = resolve));
  const timer = after(ms, wake);
  const recheck = (): unknown => call.isWanted!() || wake();
  lane.engine.sleepers.add(recheck);
  try {
    yield* task.wait(woken);
  } finally {
    clearTimeout(timer);
    lane.engine.sleepers.delete(recheck);
  }
}

/** The one path to the server, for reads and writes: a slot, a timeout, 401s and retries. */
export function* fetchAnswer(lane: Lane, task: Task, call: Call): Saga<unknown> {
  const { engine, slots, timeouts } = lane;
  let retry = 0;
  let wasRenewed = false;
  for (;;) {
    const abortable = new Abortable();
    const slot = slots?.acquire();
    let attempt = 0;
    let error: Failure;
    try {
      if (slot) yield* task.wait(slot);
      if (task.stopped) throw task.stopped;
      attempt = ++engine.attempts;
      const now = Date.now();
      timeouts.add(task, now);
      const answer = yield* task.wait(
        invoke(engine, call, lane.contextFor(abortable), abortable, now),
      );
      if (!isResponse(answer)) return answer;
      return yield* task.wait(
        readResponse(answer, task.name, lane.config.limits, call.isBodyOptional),
      );
    } catch (thrown) {
      try {
        if (task.stopped) throw task.stopped;
        error = yield* task.wait(readFailure(thrown, task.name));
      } catch (interruption) {
        error = interruption as Failure;
      }
      if (task.stopped || error.code === 'timeout') abortable.abort();
    } finally {
      timeouts.delete(task);
      void slot?.then(slots!.release);
    }

    if (task.stopped) throw task.stopped;
    if (error.status === 401) lane.refusals.note(error);
    if (error.status === 401 && !wasRenewed && lane.host.options.onUnauthorized) {
      wasRenewed = yield* task.wait(renew(lane, attempt));
      if (wasRenewed) continue;
    }
    const ms = call.isWanted?.() ? pauseBefore(lane, ++retry, error) : undefined;
    if (ms === undefined) throw error;
    yield* pause(lane, task, ms, call);
    if (!call.isWanted!()) throw error;
  }
}
