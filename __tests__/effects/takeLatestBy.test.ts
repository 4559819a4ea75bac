import { takeLatestBy } from 'entity-saga/effects';
import { heldWorker, job, keyOfJob } from '../support/heldWorker.js';
import { runEffect } from '../support/sagaStore.js';

it("cancels its key's worker before starting the next, and no other", () => {
  const { worker, log } = heldWorker();
  const { dispatch } = runEffect(takeLatestBy('job', keyOfJob, worker));
  ['a1', 'b1', 'a2', 'a3'].map(job).forEach(dispatch);
  expect(log).toEqual(['start a1', 'start b1', 'cancel a1', 'start a2', 'cancel a2', 'start a3']);
});

it('ignores the late answer of a cancelled worker', () => {
  const { worker, log, finish } = heldWorker();
  const { dispatch } = runEffect(takeLatestBy('job', keyOfJob, worker));
  ['a1', 'a2'].map(job).forEach(dispatch);
  finish('a1');
  finish('a2');
  dispatch(job('a3'));
  expect(log).toEqual(['start a1', 'cancel a1', 'start a2', 'end a2', 'start a3']);
});
