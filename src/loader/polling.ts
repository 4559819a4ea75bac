import { after } from '../protocol/timer.js';
import { ask } from './ask.js';
import type { Lane, Watch } from './lane.js';

/** Sets the next poll. It counts from the last answer, so polls never overlap. */
export function schedulePoll(lane: Lane, watch: Watch): void {
  clearTimeout(watch.pollTimer);
  if (!watch.pollers.length || lane.engine.hasEnded || lane.isClosed) return;
  const pollMs = watch.pollers.reduce((least, each) => Math.min(least, each.pollMs), Infinity);
  const dueInMs = Math.min(pollMs, watch.answeredAt + pollMs - Date.now());
  watch.pollTimer = after(dueInMs, () => {
    watch.answeredAt = Date.now();
    schedulePoll(lane, watch);
    if (!lane.reads.has(watch.target.key)) {
      lane.engine.guard(() => ask(lane, watch.target, { isRefresh: true }), lane.host);
    }
  });
}

/** Which poller leaves, if any: the one that names its interval. One that names none polled only if all do. */
export function leavingPoller(
  { pollers, count }: Watch,
  request: unknown,
  pollMs?: number,
): number {
  if (!pollMs && pollers.length <= count) return -1;
  const named = pollers.findIndex((each) =>
    pollMs ? each.pollMs === pollMs : each.request === request,
  );
  return named < 0 && pollers.length > count ? pollers.length - 1 : named;
}
