import { createAction } from '@reduxjs/toolkit';
import {
  callWithSignal,
  retryWithBackoff,
  supervise,
  takeBatch,
  takeLatestBy,
  takeOneAndBlock,
  takeOneAndBlockBy,
  takeSerialBy,
} from 'entity-saga/effects';
import { channel, type SagaIterator } from 'redux-saga';

type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function typeOf<Actual>(value: Actual): {
  is<Expected>(same: Same<Actual, Expected>): void;
};

interface Save {
  type: 'save';
  id: number;
}
declare function isSave(action: { type: string }): action is Save;
declare function save(prefix: string, action: Save): void;
declare function fetchName(id: number, signal: AbortSignal): Promise<string>;
declare function countSaga(id: number): SagaIterator<number>;
const open = createAction<string, 'open'>('open');
const numbers = channel<number>();

// The action's type comes from the source.
takeOneAndBlock(isSave, (action) => typeOf(action).is<Save>(true));
takeOneAndBlock(open, (action) => typeOf(action.payload).is<string>(true));
takeOneAndBlock(open.match, (action) => typeOf(action.payload).is<string>(true));
takeOneAndBlock([isSave, open], (action) => typeOf(action.type).is<'save' | 'open'>(true));
takeOneAndBlock(numbers, (message) => typeOf(message).is<number>(true));
takeOneAndBlock('save', (action) => typeOf(action.id).is<unknown>(true));
takeOneAndBlock(
  (action) => action.type.endsWith('save'),
  (action) => typeOf(action.type).is<string>(true),
);
takeBatch(isSave, { maxSize: 2 }, (actions) => typeOf(actions).is<Save[]>(true));
takeLatestBy(
  isSave,
  (action) => action.id,
  (prefix, action) => typeOf([prefix, action] as const).is<readonly [string, Save]>(true),
  String(1),
);
// @ts-expect-error: the creator makes another action
takeOneAndBlock(open, (action: Save) => action);
// @ts-expect-error: the channel carries numbers
takeOneAndBlock(numbers, (message: string) => message);

// A string cannot say, so the worker or the key function does.
takeOneAndBlock('save', (action: Save) => action);
takeOneAndBlock('save', save, 'prefix');
takeBatch('save', {}, (actions: Save[]) => actions);
takeSerialBy('save', (action) => action.id, save, 'prefix');
takeOneAndBlockBy(
  'save',
  (action: Save) => action.id,
  (action) => typeOf(action).is<Save>(true),
);

// Extra arguments are checked, and a worker may ignore the action.
takeOneAndBlock(isSave, () => {});
takeOneAndBlock(isSave, (prefix: string) => prefix, 'prefix');
takeOneAndBlock('save', (prefix: string) => prefix, 'prefix');
// @ts-expect-error: the prefix is a string
takeOneAndBlock(isSave, save, 1);
// @ts-expect-error: the prefix is missing
takeOneAndBlock(isSave, save);
// @ts-expect-error: the prefix is missing
takeOneAndBlock('save', save);

export function* results(): SagaIterator {
  typeOf(yield* callWithSignal(fetchName, 1)).is<string>(true);
  typeOf(yield* callWithSignal((signal) => signal.aborted)).is<boolean>(true);
  typeOf(yield* retryWithBackoff({ times: 1 }, countSaga, 1)).is<number>(true);
  yield retryWithBackoff({ shouldRetry: (error: Error) => error.name !== 'Gone' }, countSaga, 1);
  yield supervise(results, { onError: (error) => typeOf(error).is<unknown>(true) });
  // @ts-expect-error: the id is a number
  yield callWithSignal(fetchName, '1');
  // @ts-expect-error: the id is missing
  yield retryWithBackoff({}, countSaga);
}

// An app that emits declarations can name what its sagas yield.
export function* inferred() {
  yield callWithSignal(fetchName, 1);
  yield takeOneAndBlock(isSave, save, 'prefix');
}
