import { after, type Timer } from '../protocol/timer.js';

/** Items that each expire `ms` after they were added. They expire in order, so one timer serves all. */
export class Deadlines<Item> {
  /** The least pause before the next expiry, for callers whose handler is costly. */
  restMs = 0;
  readonly #due = new Map<Item, number>();
  #timer: Timer | undefined;
  readonly #ms: number;
  readonly #onExpiry: (items: Item[]) => void;
  readonly #keepsProcessAlive: boolean;

  constructor(ms: number, onExpiry: (items: Item[]) => void, keepsProcessAlive: boolean) {
    this.#ms = ms;
    this.#onExpiry = onExpiry;
    this.#keepsProcessAlive = keepsProcessAlive;
  }

  add(item: Item, now: number): void {
    this.#due.set(item, now + this.#ms);
    if (!this.#timer) this.#arm(now + this.#ms, now);
  }

  delete(item: Item): void {
    if (this.#due.delete(item) && !this.#due.size) this.clear();
  }

  clear(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#due.size) this.#due.clear();
  }

  #arm(due: number, now: number): void {
    this.#timer = after(Math.max(due - now, this.restMs), () => this.#expire(due));
    if (!this.#keepsProcessAlive) (this.#timer as { unref?(): void } | undefined)?.unref?.();
  }

  #expire(reached: number): void {
    // The timer is trusted over the clock, which may be faked or set back.
    const now = Math.max(Date.now(), reached);
    const expired: Item[] = [];
    this.#timer = undefined;
    for (const [item, due] of this.#due) {
      if (due > now) {
        this.#arm(due, now);
        break;
      }
      expired.push(item);
      this.#due.delete(item);
    }
    if (expired.length) this.#onExpiry(expired);
  }
}
