import { tick } from '../protocol/timer.js';

/** Enough for an answer to pass through the loader and set off the loads that follow from it. */
const TURNS = 200;

/** Lets everything run that waits for no timer and no answer. It works under fake timers. */
export async function flush(): Promise<void> {
  for (let turn = 0; turn < TURNS; turn++) await tick();
}
