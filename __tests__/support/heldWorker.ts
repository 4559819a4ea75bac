import { cancelled, cps } from 'redux-saga/effects';

/** An action for a held worker, named by its key and a number: `job('a1')` has the key 'a'. */
export const job = (name: string) => ({ type: 'job', name });

export const keyOfJob = (action) => action.name[0];

/** A worker that logs its life, and runs until the test finishes or fails it by name. */
export function heldWorker() {
  const log: string[] = [];
  const callbacks = new Map();

  function* worker(action) {
    const name = Array.isArray(action) ? action.map((one) => one.name).join() : action.name;
    log.push(`start ${name}`);
    try {
      yield cps((callback) => callbacks.set(name, callback));
      log.push(`end ${name}`);
    } finally {
      if (yield cancelled()) log.push(`cancel ${name}`);
    }
  }

  return {
    worker,
    log,
    finish: (name: string) => callbacks.get(name)(null),
    fail: (name: string, error: unknown) => callbacks.get(name)(error),
  };
}
