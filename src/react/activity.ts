import { selectPendingCount } from '../cache/selectors.js';
import type { Engine } from '../loader/engine.js';
import { findEngine, type StoreLike } from '../loader/settle.js';
import { shared } from '../protocol/shared.js';
import { tick } from '../protocol/timer.js';

/**
 * Tells `onChange` whether anything is loading: at first, and then at each change. It looks once a
 * tick, so the instant between a load and the one that it requires does not count as rest.
 */
export function followActivity(
  store: Omit<StoreLike, 'getState'>,
  onChange: (isBusy: boolean) => void,
): { isBusy(): boolean; stop(): void } {
  let engine: Engine | undefined;
  let epoch: number | undefined;
  let wasBusy: boolean | undefined;
  let isQueued = false;
  let isStopped = false;
  const isBusy = (): boolean =>
    !!engine &&
    selectPendingCount(
      [...engine.lanes.values()].map((lane) => lane.model),
      engine.getState(),
    ) > 0;

  async function check(): Promise<void> {
    if (isQueued) return;
    isQueued = true;
    await tick();
    if (epoch !== shared.epoch) {
      epoch = shared.epoch;
      engine = await findEngine(store);
    }
    isQueued = false;
    if (!isStopped && wasBusy !== isBusy()) onChange((wasBusy = isBusy()));
  }

  const unsubscribe = store.subscribe(() => void check());
  void check();
  return {
    isBusy,
    stop() {
      isStopped = true;
      unsubscribe();
    },
  };
}
