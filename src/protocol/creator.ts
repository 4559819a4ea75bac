/** What every action creator has, so that `take` and `builder.addCase` accept it. */
export interface Matcher<Made> {
  readonly type: string;
  readonly match: (action: unknown) => action is Made;
  toString(): string;
}

export type Creator<Args extends unknown[], Made> = ((...args: Args) => Made) & Matcher<Made>;

export function creator<Args extends unknown[], Made>(
  type: string,
  make: (...args: Args) => Made,
): Creator<Args, Made> {
  return Object.assign(make, {
    type,
    match: (action: unknown): action is Made => (action as { type?: unknown })?.type === type,
    // redux-saga reads a function as a type only if `toString` is its own property.
    toString: (): string => type,
  });
}
