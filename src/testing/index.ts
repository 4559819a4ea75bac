export {
  createTestStore,
  type LoggedAction,
  type TestStore,
  type TestStoreOptions,
} from './createTestStore.js';
export { flush } from './flush.js';
export { httpError, manualFetcher, type ManualCall, type ManualFetcher } from './manualFetcher.js';
