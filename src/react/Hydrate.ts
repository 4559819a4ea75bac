import {
  Component,
  createElement,
  useContext,
  useMemo,
  type ReactElement,
  type ReactNode,
} from 'react';
import { ReactReduxContext, useStore } from 'react-redux';
import type { Root } from '../cache/slice.js';
import type { HydrateAction, Snapshot } from '../cache/snapshot.js';
import type { StoreLike } from '../loader/settle.js';
import { isPlain, type Row } from '../protocol/json.js';
import { hiddenIn } from '../protocol/shared.js';
import { hydrate } from '../resource/hydration.js';

/** How far below the root of the state the slices are looked for. */
const SEARCH_DEPTH = 4;

/** The state as it will be after the action. Only our own reducers are run. */
function preview(state: unknown, action: HydrateAction, depthLeft: number): unknown {
  const reduce = (hiddenIn(state) as Partial<Root> | undefined)?.reduce;
  if (reduce) return reduce(state, action);
  if (!depthLeft || !isPlain(state)) return state;
  let next: Row | undefined;
  for (const key in state) {
    const part = preview(state[key], action, depthLeft - 1);
    if (!Object.is(part, state[key])) (next ??= { ...state })[key] = part;
  }
  return next ?? state;
}

/**
 * A store that shows the snapshot before it is dispatched. A dispatch during render would update
 * other components, and would stay even if React threw the render away.
 */
function stage<Store extends StoreLike>(
  store: Store,
  snapshot: Snapshot | null | undefined,
): { view: Store; commit(): void } {
  let action: HydrateAction | undefined;
  try {
    if (snapshot != null) action = hydrate(snapshot);
  } catch (error) {
    // The page still works without it: its components fetch for themselves.
    console.error(error);
  }
  let base: unknown;
  let shown: unknown;
  const getState = (): unknown => {
    const state = store.getState();
    if (!action) return state;
    if (state !== base) shown = preview((base = state), action, SEARCH_DEPTH);
    return shown;
  };
  const commit = (): void => {
    const staged = action;
    action = base = shown = undefined;
    if (staged) store.dispatch(staged);
  };
  // A server never commits, and has no mounted component to disturb.
  if (typeof window === 'undefined') commit();
  return { view: action ? { ...store, getState } : store, commit };
}

/** A class, since React 18 warns of layout effects on the server. */
class OnCommit extends Component<{ run(): void }> {
  override componentDidMount(): void {
    this.props.run();
  }

  override componentDidUpdate(): void {
    this.props.run();
  }

  override render(): null {
    return null;
  }
}

export interface HydrateProps {
  snapshot: Snapshot | null | undefined;
  children?: ReactNode;
}

/** Merges a snapshot into the store. Its children have the data in their first render. */
export function Hydrate({ snapshot, children }: HydrateProps): ReactElement {
  const store = useStore();
  const outer = useContext(ReactReduxContext)!;
  // eslint-disable-next-line react-hooks/exhaustive-deps -- a snapshot is known by its id
  const { view, commit } = useMemo(() => stage(store, snapshot), [store, snapshot?.id ?? snapshot]);
  const value = useMemo(() => ({ ...outer, store: view }), [outer, view]);
  // It comes first, so that it commits before any child asks for data.
  return createElement(
    ReactReduxContext.Provider,
    { value },
    createElement(OnCommit, { run: commit }),
    children,
  );
}
