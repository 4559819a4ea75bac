import type { TakeableChannel } from 'redux-saga';
import type { StrictEffect } from 'redux-saga/effects';

export type Action = { type: string };

/** An action of which only the type is known. */
export type LooseAction = { type: string; [field: string]: unknown };

// CallableFunction admits action creators, yet leaves an inline predicate its parameter's type.
type Pattern = string | symbol | ((action: LooseAction) => unknown) | CallableFunction;

/** What a watcher listens to: anything `take` accepts. */
export type Source = Pattern | readonly Pattern[] | TakeableChannel<unknown>;

type Matched<P, Declared> = P extends ((action: Action) => action is infer Guarded extends Action)
  ? Guarded
  : P extends ((...args: never) => infer Created extends Action)
    ? Created
    : Declared;

/** What a source delivers. A string or a plain predicate cannot say, so `Declared` stands in. */
export type Taken<S, Declared = LooseAction> =
  S extends TakeableChannel<infer Message>
    ? Message
    : Matched<S extends readonly (infer P)[] ? P : S, Declared>;

// Like NoInfer, which cannot be spread: the arguments given decide, and not the worker's parameters.
type Given<Args extends unknown[]> = [Args][Args extends unknown ? 0 : never];

/** A saga or a function, called with the helper's extra arguments and then one more. */
export type Worker<Args extends unknown[], Last, Result = unknown> = (
  ...args: [...Given<Args>, Last]
) => Result;

/** What `yield call(fn)` gives when `fn` returns `Returned`. */
export type Resolved<Returned> =
  Returned extends Generator<unknown, infer Result, never> ? Result : Awaited<Returned>;

/** A saga of this folder, to which effects answer with `Answer`. */
export type Steps<Answer = unknown, Result = void> = Generator<StrictEffect, Result, Answer>;
