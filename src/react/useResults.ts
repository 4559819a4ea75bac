import { useEffect, useMemo, useRef, useSyncExternalStore } from 'react';
import { useStore } from 'react-redux';
import { weakMapMemoize } from 'reselect';
import type { Result } from '../cache/results.js';
import { IDLE_LIST, keepEqual, LOADING_LIST } from '../cache/selectList.js';
import { recordResult } from '../cache/selectRecord.js';
import { selectTarget } from '../cache/selectors.js';
import type { RequestError } from '../protocol/errors.js';
import { shared } from '../protocol/shared.js';
import { hubOf } from './hub.js';
import type { Wanted } from './wanted.js';

export interface Viewed {
  readonly wanted: Wanted;
  readonly clientOnly?: boolean;
  readonly serverOnly?: boolean;
  readonly pollMs?: number;
}

const nameOf = ({ wanted, clientOnly, serverOnly, pollMs }: Viewed): string =>
  `${pollMs} ${clientOnly} ${serverOnly} ${wanted.name}`;

export const signatureOf = (views: readonly Viewed[]): string => views.map(nameOf).join('\n');

const loading = ({ target }: Wanted): Result =>
  target.id === undefined ? LOADING_LIST : recordResult(true, undefined, undefined);

const asLoading = weakMapMemoize(
  (idle: Result) => ({ ...idle, status: 'loading', isFetching: true }) as Result,
);
const asRefused = weakMapMemoize(
  (error: RequestError, idle: Result) => ({ ...idle, status: 'failure', error }) as Result,
);
const atRest = weakMapMemoize((result: Result): Result => ({ ...result, isFetching: false }));

/** A request that nobody has made yet is about to be, so it shows as loading already. */
function aboutToLoad(wanted: Wanted, result: Result): Result {
  if (result.status !== 'idle') return result;
  return result === IDLE_LIST || !result.data ? loading(wanted) : asLoading(result);
}

/** The results of some requests, which are watched while the component is mounted. */
export function useResults(given: readonly Viewed[]): Result[] {
  const store = useStore();
  const hub = hubOf(store);
  const signature = signatureOf(given);
  // eslint-disable-next-line react-hooks/exhaustive-deps -- requests are compared by value
  const views = useMemo(() => given, [signature]);

  const collector = shared.collectors.get(store.dispatch);
  for (const { wanted, clientOnly } of collector ? views : []) {
    if (!clientOnly) collector!.push(wanted.request);
  }

  const [subscribe, getResults, getServerResults] = useMemo(() => {
    let last: Result[] = [];
    const reader = (read: (view: Viewed, result: Result) => Result) => (): Result[] => {
      const state: unknown = store.getState();
      const next = views.map((view) =>
        read(view, selectTarget(view.wanted.model, state, view.wanted.target)),
      );
      return (last = keepEqual(last, next));
    };
    return [
      (onChange: () => void) => {
        const stops = views.map(({ wanted }) => hub.listen(store, wanted, onChange));
        return () => stops.forEach((stop) => stop());
      },
      reader(({ wanted, serverOnly }, result) => {
        if (result.status !== 'idle' || serverOnly) return result;
        const verdict = hub.verdicts.get(wanted.name);
        if (verdict === undefined) return aboutToLoad(wanted, result);
        return verdict ? asRefused(verdict, result) : result;
      }),
      // What is in flight differs between server and browser, so it must not reach the markup.
      reader(({ wanted, clientOnly }, result) => {
        if (clientOnly) return loading(wanted);
        return result.isFetching && result.status !== 'loading'
          ? atRest(result)
          : aboutToLoad(wanted, result);
      }),
    ] as const;
  }, [store, hub, views]);
  const results = useSyncExternalStore(subscribe, getResults, getServerResults);

  // Not one effect with its clean-up: a request that stays must not be let go when another changes.
  const releases = useRef(new Map<string, () => void>());
  useEffect(() => {
    const held = releases.current;
    return () => {
      held.forEach((release) => release());
      held.clear();
    };
  }, [hub]);
  useEffect(() => {
    const held = releases.current;
    const unwanted = new Map(held);
    for (const view of views) {
      const name = nameOf(view);
      unwanted.delete(name);
      if (!view.serverOnly && !held.has(name))
        held.set(name, hub.watch(store, view.wanted, view.pollMs));
    }
    for (const [name, release] of unwanted) {
      held.delete(name);
      release();
    }
  }, [store, hub, views]);

  return results;
}
