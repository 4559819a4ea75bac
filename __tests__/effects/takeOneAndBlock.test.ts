import { takeOneAndBlock } from 'entity-saga/effects';
import { channel } from 'redux-saga';
import { fork } from 'redux-saga/effects';
import { heldWorker, job } from '../support/heldWorker.js';
import { runEffect } from '../support/sagaStore.js';

it('drops the actions that arrive while its worker runs', () => {
  const { worker, log, finish } = heldWorker();
  const { dispatch } = runEffect(takeOneAndBlock('job', worker));
  dispatch(job('a1'));
  dispatch(job('b1'));
  finish('a1');
  dispatch(job('c1'));
  expect(log).toEqual(['start a1', 'end a1', 'start c1']);
});

it('drops them from a buffered channel too', () => {
  const { worker, log, finish } = heldWorker();
  const jobs = channel();
  runEffect(takeOneAndBlock(jobs, worker));
  jobs.put(job('a1'));
  jobs.put(job('a2'));
  finish('a1');
  expect(log).toEqual(['start a1', 'end a1']);
});

it("blocks until the worker's own forks have ended", () => {
  const { worker, log, finish } = heldWorker();
  const { dispatch } = runEffect(
    takeOneAndBlock('job', function* (action) {
      yield fork(worker, action);
    }),
  );
  dispatch(job('a1'));
  dispatch(job('a2'));
  finish('a1');
  dispatch(job('a3'));
  expect(log).toEqual(['start a1', 'end a1', 'start a3']);
});
