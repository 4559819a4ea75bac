/** How often to try again, and how long to wait before each retry. */
export interface Backoff<E = unknown> {
  /** Retries after the first try. Default 2. */
  times?: number;
  /** The longest wait before the first retry, doubled for each later one. Default 250. */
  baseMs?: number;
  /** Where the doubling stops. Default 30,000. */
  maxMs?: number;
  /** The wait after a failed attempt, counted from 1, in place of `baseMs` and `maxMs`. */
  delayMs?(attempt: number, error: E): number;
}

// A longer timer overflows and fires at once.
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** The wait after failed attempt number `attempt`: exponential, capped, jittered down to half. */
export function backoffMs<E>(policy: Backoff<E>, attempt: number, error: E): number {
  const { baseMs = 250, maxMs = 30_000 } = policy;
  const ms = policy.delayMs
    ? policy.delayMs(attempt, error)
    : (Math.min(baseMs * 2 ** (attempt - 1), maxMs) * (1 + Math.random())) / 2;
  return ms > 0 ? Math.min(ms, LONGEST_TIMER_MS) : 0;
}
