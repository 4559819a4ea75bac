import { takeOneAndBlockBy } from 'entity-saga/effects';
import { heldWorker, job, keyOfJob } from '../support/heldWorker.js';
import { runEffect } from '../support/sagaStore.js';

it('blocks each key by itself, until its worker ends', () => {
  const { worker, log, finish } = heldWorker();
  const { dispatch } = runEffect(takeOneAndBlockBy('job', keyOfJob, worker));
  ['a1', 'b1', 'a2'].map(job).forEach(dispatch);
  finish('a1');
  ['a3', 'b2'].map(job).forEach(dispatch);
  expect(log).toEqual(['start a1', 'start b1', 'end a1', 'start a3']);
});

it('blocks while the promise of a plain function is pending', async () => {
  const started = [];
  const { dispatch } = runEffect(
    takeOneAndBlockBy('job', keyOfJob, async ({ name }) => started.push(name)),
  );
  ['a1', 'a2'].map(job).forEach(dispatch);
  await new Promise(setImmediate);
  dispatch(job('a3'));
  expect(started).toEqual(['a1', 'a3']);
});
