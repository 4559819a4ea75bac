export { settle, type SettleOptions, type SettleResult } from '../loader/settle.js';
export { tracked } from '../loader/waiting.js';
export { drain } from './drain.js';
export { renderUntilSettled, type RenderOptions, type RenderResult } from './renderUntilSettled.js';
export { serializeForHtml } from './serializeForHtml.js';
export { streamSnapshots, type SnapshotStream, type StreamOptions } from './streamSnapshots.js';
