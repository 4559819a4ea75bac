import { after } from '../protocol/timer.js';
import { Abortable } from './abortable.js';
import { invoke } from './invoke.js';
import type { Lane } from './lane.js';

/** One run of `onUnauthorized`. */
export interface Renewal {
  /** Whether credentials were renewed. */
  readonly outcome: Promise<boolean>;
  /** It serves the attempts up to this one: all those begun before it ended. */
  coversUpTo: number;
  /**
   * Fails it and aborts its signal. A saga goes on unless `isFinal`, since it may be the very one
   * that is logging the user out.
   */
  abandon(isFinal?: boolean): void;
}

function startRenewal(lane: Lane): Renewal {
  const { engine, host } = lane;
  const aborter = new Abortable();
  const canceller = new Abortable();
  let resolve!: (isRenewed: boolean) => void;
  const end = (isRenewed: boolean): void => {
    clearTimeout(timer);
    renewal.coversUpTo = Math.min(renewal.coversUpTo, engine.attempts);
    resolve(isRenewed);
  };
  const renewal: Renewal = {
    outcome: new Promise((settle) => (resolve = settle)),
    coversUpTo: Infinity,
    abandon(isFinal) {
      if (renewal.coversUpTo === Infinity) aborter.abort();
      if (isFinal) canceller.abort();
      end(false);
    },
  };
  // Without a deadline, one that hangs or waits on its own 401 would hold every later 401 too.
  const timer = after(lane.config.timeoutMs, renewal.abandon);
  host.renewal = renewal;
  const run = invoke(
    engine,
    { run: (ctx) => host.options.onUnauthorized!(ctx) },
    lane.contextFor(aborter),
    canceller,
  );
  Promise.resolve(run).then(
    () => end(true),
    () => end(false),
  );
  return renewal;
}

/** Whether credentials were renewed after attempt number `attempt` got a 401. */
export function renew(lane: Lane, attempt: number): Promise<boolean> {
  const { renewal } = lane.host;
  return (renewal && renewal.coversUpTo >= attempt ? renewal : startRenewal(lane)).outcome;
}
