// What React's server renderer needs and jsdom hides, for tests that play both sides.
import { setImmediate } from 'node:timers';
import { TextDecoder, TextEncoder } from 'node:util';

Object.assign(globalThis, { setImmediate, TextDecoder, TextEncoder });
