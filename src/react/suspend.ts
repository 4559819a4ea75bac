import { removedError } from '../cache/errors.js';
import { needsFetch } from '../cache/freshness.js';
import type { Result } from '../cache/results.js';
import type { StoreLike } from '../loader/settle.js';
import { dispatchAndWait } from '../loader/waiting.js';
import { fromPlainError, type Failure } from '../protocol/errors.js';
import { tick } from '../protocol/timer.js';
import { hubOf } from './hub.js';
import { withMeta, type Wanted } from './wanted.js';

/** React renders a failed tree more than once before it shows the boundary. Each must fail alike. */
const ERROR_HOLD_MS = 1000;

/** Throws a promise while a result has no data, or its error if it will get none. */
export function suspendUntilLoaded(
  store: StoreLike,
  wanted: Wanted,
  { status, data, error }: Result,
): void {
  if (status === 'success' || (error && (Array.isArray(data) ? data.length : data))) return;
  const { model, target, request, name } = wanted;
  const now = Date.now();
  if (
    error &&
    (error === removedError(model.name) || !needsFetch(model, store.getState(), target, now))
  ) {
    throw fromPlainError(error);
  }

  const { suspended } = hubOf(store);
  if ((suspended.get(name)?.failedAt ?? now) <= now - ERROR_HOLD_MS) suspended.delete(name);
  let load = suspended.get(name);
  if (!load) {
    // After the render, because a dispatch during it would update other components.
    const promise = tick()
      .then(() => dispatchAndWait(store, withMeta(request, { via: 'render' })))
      .then(
        () => void suspended.delete(name),
        (failure: Failure) => {
          const failedAt = Date.now();
          for (const [other, each] of suspended)
            if (each.failedAt! <= failedAt - ERROR_HOLD_MS) suspended.delete(other);
          if (failure.code === 'cancelled') suspended.delete(name);
          else suspended.set(name, { promise, error: failure, failedAt });
        },
      );
    suspended.set(name, (load = { promise }));
  }
  throw load.error ?? load.promise;
}
