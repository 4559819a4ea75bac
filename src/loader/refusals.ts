import { toPlainError, type RequestError } from '../protocol/errors.js';

/** A reset this soon after a 401 is taken for the app's answer to it. Nobody logs in that fast. */
const ANSWER_MS = 1000;
const MOST_ROUNDS = 3;

/** Spots an app that resets on a 401 while it watches what is refused, and so would loop for ever. */
export class Refusals {
  #last: { error: RequestError; at: number; isAnswered?: boolean } | undefined;
  #rounds = 0;

  note(error: RequestError): void {
    this.#last = { error: toPlainError(error), at: Date.now() };
  }

  /** Counts a reset. Gives the 401 if loading again would only bring another round. */
  endlessAtReset(): RequestError | undefined {
    const last = this.#last;
    if (!last || Date.now() - last.at >= ANSWER_MS) {
      this.#rounds = 0;
      return undefined;
    }
    if (!last.isAnswered) this.#rounds++;
    last.isAnswered = true;
    return this.#rounds >= MOST_ROUNDS ? last.error : undefined;
  }
}
