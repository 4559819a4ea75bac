import { END, type Task } from 'redux-saga';
import { isMounted, tablesOf } from '../cache/slice.js';
import type { Late } from '../cache/tables.js';
import type { Engine } from '../loader/engine.js';
import { detach } from '../loader/lifetime.js';
import { findEngine, quiet, within } from '../loader/settle.js';
import type { SettleOptions, SettleResult, StoreLike } from '../loader/settle.js';
import { DRAINING, type Action } from '../protocol/actions.js';
import { kindOf } from '../protocol/json.js';

export const DEFAULT_TIMEOUT_MS = 10_000;

/** A store listener that hands the loader the actions which reducers have noted since END. */
function feedLateActions(store: StoreLike, engine: Engine): () => void {
  const fed = new WeakSet<Late>();
  const models = engine.models().filter((model) => isMounted(model, store.getState()));
  return () => {
    // A set, because every slice notes a reset.
    const actions = new Set<Action>();
    for (const model of models) {
      const unfed: Action[] = [];
      let { late } = tablesOf(model, store.getState());
      for (; late?.action && !fed.has(late); late = late.previous) {
        fed.add(late);
        unfed.push(late.action);
      }
      for (const action of unfed.reverse()) actions.add(action);
    }
    actions.forEach(engine.hear);
  };
}

/**
 * Finishes a server's store: settles, dispatches END and awaits the task, still loading what the
 * app's sagas ask for meanwhile. At the deadline (10 s by default) it aborts the fetches and
 * cancels the task. It rejects only if the task crashed.
 */
export async function drain(
  store: StoreLike,
  task: Pick<Task, 'toPromise' | 'cancel'>,
  { timeoutMs = DEFAULT_TIMEOUT_MS, signal }: SettleOptions = {},
): Promise<SettleResult> {
  if (typeof task?.toPromise !== 'function') {
    throw new TypeError(
      `drain: expected the task that sagaMiddleware.run returned, but got ${kindOf(task)}.`,
    );
  }
  const finished = task.toPromise();
  const crashed = new Promise<never>((_, reject) => void finished.catch(reject));
  crashed.catch(() => {});

  const found = await findEngine(store);
  const engine = found?.isClosed ? undefined : found;
  let unsubscribe: (() => void) | undefined;
  let isEnded = false;
  try {
    if (engine && !engine.drains++) {
      unsubscribe = store.subscribe(feedLateActions(store, engine));
      store.dispatch({ type: DRAINING, payload: true } as Action<boolean>);
    }
    return await within(found, { timeoutMs, signal }, async (isCutShort) => {
      await Promise.race([crashed, quiet(engine)]);
      if (isCutShort()) return;
      isEnded = true;
      store.dispatch(END);
      await finished;
      await quiet(engine);
    });
  } finally {
    unsubscribe?.();
    // The task goes first, so that no app saga reacts to the aborts with new requests.
    task.cancel();
    if (engine && !--engine.drains) {
      detach(engine, engine.hosts, 'cut off by the end of the drain');
      store.dispatch({ type: DRAINING, payload: false } as Action<boolean>);
    }
    if (!isEnded) store.dispatch(END);
  }
}
