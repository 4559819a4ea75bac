export type { Backoff } from './backoff.js';
export { callWithSignal } from './callWithSignal.js';
export { retryWithBackoff, type RetryPolicy } from './retryWithBackoff.js';
export { supervise, type SuperviseOptions } from './supervise.js';
export { takeBatch, type BatchOptions } from './takeBatch.js';
export { takeLatestBy } from './takeLatestBy.js';
export { takeOneAndBlock } from './takeOneAndBlock.js';
export { takeOneAndBlockBy } from './takeOneAndBlockBy.js';
export { takeSerialBy } from './takeSerialBy.js';
