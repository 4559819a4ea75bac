import { isThenable } from '../protocol/json.js';
import type { Saga } from './saga.js';

interface Step {
  effect: unknown;
  resume(): void;
  fail(error: unknown): void;
}

/**
 * Runs many sagas in one redux-saga task. They may yield only thenables and puts, and get no values
 * back. A task of its own for each read is nearly half of what a burst of them costs.
 */
export class Stepper {
  #steps: Step[] = [];
  #wake: (() => void) | undefined;

  /** The one task. It runs the sagas' puts in order. */
  *serve(): Saga {
    const park = { then: (resume: () => void) => (this.#wake = resume) };
    for (;;) {
      if (!this.#steps.length) yield park;
      for (const { effect, resume, fail } of this.#steps.splice(0)) {
        let thrown: { error: unknown } | undefined;
        try {
          yield effect;
        } catch (error) {
          thrown = { error };
        }
        if (thrown) fail(thrown.error);
        else resume();
      }
    }
  }

  run(saga: Saga, { done, value } = saga.next()): void {
    if (done) return;
    // As in redux-saga, only the first outcome of a wait counts.
    let isOver = false;
    const resume = (): unknown => isOver || ((isOver = true), this.run(saga));
    const fail = (error: unknown): unknown =>
      isOver || ((isOver = true), this.run(saga, saga.throw(error)));
    if (isThenable(value)) {
      value.then(resume, fail);
      return;
    }
    this.#steps.push({ effect: value, resume, fail });
    const wake = this.#wake;
    this.#wake = undefined;
    wake?.();
  }
}
