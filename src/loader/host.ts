import { buffers, END, type Channel } from 'redux-saga';
import { actionChannel, flush, put, takeMaybe } from 'redux-saga/effects';
import { PROBE, type Action } from '../protocol/actions.js';
import { shared } from '../protocol/shared.js';
import type { Engine, Host } from './engine.js';
import { resourceOf } from './hear.js';
import { attach, detach, end, startEngine } from './lifetime.js';
import type { Saga } from './saga.js';
import { claim, withTicket } from './tickets.js';

/** Calls `onFound` with the store's engine, if one runs, before any later action is heard. */
export function* probe(onFound: (engine: Engine) => void): Saga {
  const action = withTicket({ type: PROBE }, { resolve: onFound, reject() {} });
  try {
    yield put(action);
  } finally {
    claim(action);
  }
}

/** The body of `rootSaga` and `resource.saga`: serves resources until END or cancellation. */
export function* serve(host: Host): Saga {
  // The probe waits its turn behind puts that other sagas have queued, and those must not be missed.
  const inbox = (yield actionChannel('*', buffers.expanding())) as Channel<Action>;
  let engine: Engine | undefined;
  let missed: Action[];
  shared.epoch++;
  try {
    yield* probe((found) => (engine = found));
  } finally {
    missed = (yield flush(inbox)) as Action[];
    if (missed.at(-1)?.type !== END.type) inbox.close();
  }

  if (engine)
    missed = missed.filter(
      (action) => host.models.has(resourceOf(action)) && !engine!.hostOf(resourceOf(action)),
    );
  engine ??= yield* startEngine();
  let isLeftToDrain = false;
  try {
    attach(engine, host);
    missed.splice(0).forEach(engine.hear);
    yield takeMaybe(() => false);
    end(engine);
    // A drain goes on loading what the app's sagas ask for, and closes the engine itself.
    isLeftToDrain = engine.drains > 0;
    if (!isLeftToDrain && engine.jobs.size) yield engine.idle();
  } finally {
    if (!isLeftToDrain) detach(engine, [host], 'its saga was cancelled');
  }
}
