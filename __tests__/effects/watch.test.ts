import { buffers, channel, END, eventChannel } from 'redux-saga';
import { cancelled, cps, fork, put } from 'redux-saga/effects';
import { watch } from '../../src/effects/watch.js';
import { runEffect } from '../support/sagaStore.js';

const range = (length) => Array.from({ length }, (_, index) => index);
const step = (index) => ({ type: 'step', index });
const forkQueueOf = (task) => task.queue?.getTasks() ?? [];

function measureTree(task) {
  const children = forkQueueOf(task).map(measureTree);
  return {
    depth: 1 + children.reduce((most, child) => Math.max(most, child.depth), 0),
    widest: children.reduce((most, child) => Math.max(most, child.widest), children.length),
    tasks: children.reduce((sum, child) => sum + child.tasks, 1),
  };
}

function startWorkers(count) {
  const callbacks = [];
  const cancelledWorkers = [];
  function* worker({ index }) {
    try {
      yield cps((callback) => callbacks.push(callback));
    } finally {
      if (yield cancelled()) cancelledWorkers.push(index);
    }
  }
  const store = runEffect(watch('step', (action) => fork(worker, action)));
  for (const index of range(count)) store.dispatch(step(index));
  return { ...store, callbacks, cancelledWorkers };
}

it('yields nothing for an action that gets no effect', () => {
  const seen = [];
  const { dispatch } = runEffect(
    watch('step', ({ index }) => (index % 2 ? fork(() => seen.push(index)) : undefined)),
  );
  range(4).forEach((index) => dispatch(step(index)));
  expect(seen).toEqual([1, 3]);
});

it('keeps the task tree narrow and shallow under 100,000 live workers', () => {
  const { task, callbacks, dispatch } = startWorkers(100_000);
  expect(callbacks).toHaveLength(100_000);
  const { widest, depth } = measureTree(task);
  expect(widest).toBeLessThan(500);
  expect(depth).toBeLessThanOrEqual(5);

  callbacks.forEach((callback) => callback(null));
  expect(measureTree(task).tasks).toBeLessThan(10);
  dispatch(END);
  expect(task.isRunning()).toBe(false);
}, 60_000);

describe('loses no action at a hand-over', () => {
  const COUNT = 2000;

  it('when each worker puts the next action', () => {
    const seen = [];
    function* worker({ index }) {
      seen.push(index);
      if (index + 1 < COUNT) yield put(step(index + 1));
    }
    runEffect(watch('step', (action) => fork(worker, action))).dispatch(step(0));
    expect(seen).toEqual(range(COUNT));
  });

  it('when many puts are already queued', () => {
    const seen = [];
    function* burst() {
      for (const index of range(COUNT)) {
        yield fork(function* () {
          yield put(step(index));
        });
      }
    }
    const { dispatch } = runEffect(
      watch(['burst', 'step'], ({ type, index }) =>
        type === 'burst' ? fork(burst) : fork(() => seen.push(index)),
      ),
    );
    dispatch({ type: 'burst' });
    expect(seen).toEqual(range(COUNT));
  });

  it('from an unbuffered channel that the workers feed', () => {
    const seen = [];
    const steps = channel(buffers.none());
    function* worker(index) {
      seen.push(index);
      if (index + 1 < COUNT) yield put(steps, index + 1);
    }
    runEffect(watch(steps, (index) => fork(worker, index)));
    steps.put(0);
    expect(seen).toEqual(range(COUNT));
  });

  it('from an event channel with no buffer', () => {
    const seen = [];
    let emit;
    const events = eventChannel((emitter) => {
      emit = emitter;
      return () => {};
    });
    runEffect(watch(events, (index) => fork(() => seen.push(index))));
    range(COUNT).forEach((index) => emit(index));
    expect(seen).toEqual(range(COUNT));
  });

  it('from a closed channel with a long backlog', () => {
    const seen = [];
    const backlog = channel();
    range(50_000).forEach((index) => backlog.put(index));
    backlog.close();
    const { task, errors } = runEffect(watch(backlog, (index) => fork(() => seen.push(index))));
    expect([task.isRunning(), errors]).toEqual([false, []]);
    expect(seen).toEqual(range(50_000));
  });
});

describe.each([1, 255, 256, 257, 1000])('with %i workers', (count) => {
  it('ends on END only when the last worker has finished', () => {
    const { dispatch, task, callbacks, cancelledWorkers } = startWorkers(count);
    dispatch(END);
    callbacks.slice(1).forEach((callback) => callback(null));
    expect(task.isRunning()).toBe(true);
    callbacks[0](null);
    expect([task.isRunning(), cancelledWorkers]).toEqual([false, []]);
  });

  it('cancels them all, and takes no more', () => {
    const { dispatch, task, callbacks, cancelledWorkers } = startWorkers(count);
    task.cancel();
    dispatch(step(count));
    expect(cancelledWorkers).toEqual(range(count));
    expect(callbacks).toHaveLength(count);
  });

  it("bubbles the oldest worker's error and cancels the others", () => {
    const { task, errors, callbacks, cancelledWorkers } = startWorkers(count);
    callbacks[0]('broken');
    expect([task.isRunning(), errors]).toEqual([false, ['broken']]);
    expect(cancelledWorkers).toEqual(range(count).slice(1));
  });

  it('bubbles the error of the next one, which throws at once', () => {
    const backlog = channel();
    const worker = jest.fn((index) => {
      if (index === count) throw 'broken';
    });
    const { task, errors } = runEffect(watch(backlog, (index) => fork(worker, index)));
    range(count + 5).forEach((index) => backlog.put(index));
    expect([task.isRunning(), errors]).toEqual([false, ['broken']]);
    expect(worker).toHaveBeenCalledTimes(count + 1);
  });
});
