import { takeSerialBy } from 'entity-saga/effects';
import { END } from 'redux-saga';
import { call, cancel } from 'redux-saga/effects';
import { heldWorker, job, keyOfJob } from '../support/heldWorker.js';
import { runEffect } from '../support/sagaStore.js';

function queueUp(...names) {
  const held = heldWorker();
  const store = runEffect(takeSerialBy('job', keyOfJob, held.worker));
  names.map(job).forEach(store.dispatch);
  return { ...held, ...store };
}

it("runs a key's actions in order, while other keys go ahead", () => {
  const { log, finish, dispatch } = queueUp('a1', 'a2', 'b1', 'a3');
  finish('a1');
  dispatch(job('a4'));
  finish('a2');
  finish('a3');
  expect(log.join(', ')).toBe(
    'start a1, start b1, end a1, start a2, end a2, start a3, end a3, start a4',
  );
});

it('works off its queues after END', () => {
  const { log, finish, dispatch, task } = queueUp('a1', 'a2');
  dispatch(END);
  finish('a1');
  finish('a2');
  expect(log).toEqual(['start a1', 'end a1', 'start a2', 'end a2']);
  expect(task.isRunning()).toBe(false);
});

it('starts nothing more once cancelled', () => {
  const { log, task } = queueUp('a1', 'a2');
  task.cancel();
  expect(log).toEqual(['start a1', 'cancel a1']);
});

it('starts nothing more after a crash', () => {
  const { log, fail, errors } = queueUp('a1', 'a2');
  fail('a1', 'broken');
  expect([log, errors]).toEqual([['start a1'], ['broken']]);
});

it('goes on with the queue when a worker cancels itself', () => {
  const { worker, log, finish } = heldWorker();
  const { dispatch } = runEffect(
    takeSerialBy('job', keyOfJob, function* (action) {
      yield call(worker, action);
      yield cancel();
    }),
  );
  ['a1', 'a2'].map(job).forEach(dispatch);
  finish('a1');
  expect(log).toEqual(['start a1', 'end a1', 'start a2']);
});

it('works off a long backlog of instant workers without overflowing the stack', () => {
  const { worker, finish } = heldWorker();
  let instantRuns = 0;
  const { dispatch, errors } = runEffect(
    takeSerialBy('job', keyOfJob, (action) =>
      action.name === 'a1' ? worker(action) : instantRuns++,
    ),
  );
  dispatch(job('a1'));
  for (let count = 0; count < 20_000; count++) dispatch(job('a2'));
  finish('a1');
  expect([instantRuns, errors]).toEqual([20_000, []]);
});
