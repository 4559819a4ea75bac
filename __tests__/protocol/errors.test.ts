import { createEntitySaga, dispatchAndWait } from 'entity-saga';
import { createTestStore } from 'entity-saga/testing';
import { httpServer } from '../support/httpServer.js';

async function failWith(fetchOne) {
  const posts = createEntitySaga({ name: 'posts', fetchOne, retry: false });
  const store = createTestStore([posts]);
  const thrown = await dispatchAndWait(store, posts.actions.request(1)).catch((error) => error);
  return { thrown, shown: posts.selectors.one(store.getState(), 1).error };
}

test.each([
  ['GET https://api.example/a?key=SECRET&b=1 failed', 'GET https://api.example/a?… failed'],
  ['GET https://api.example/a?SECRET failed', 'GET https://api.example/a?… failed'],
  ["GET /a?q=it's&key=SECRET failed", 'GET /a?… failed'],
  ['at /back#access_token=SECRET', 'at /back#…'],
  ['no route to https://me:p@SECRET@api.example/a', 'no route to https://api.example/a'],
  ['refused bearer SECRET', 'refused bearer …'],
  ['sent Authorization: Basic SECRET', 'sent Authorization: Basic …'],
  ['Is post #3 there? It was not.', 'Is post #3 there? It was not.'],
])('the message "%s" shows as "%s"', async (message, expected) => {
  const { shown } = await failWith(() => Promise.reject(new Error(message)));
  expect(shown.message).toBe(expected);
});

test('a header value that fetch refuses is not quoted', async () => {
  const { url } = await httpServer({ json: {} });
  const { shown } = await failWith(() => fetch(url, { headers: { 'x-key': 'SECRET\nSECRET' } }));
  expect(shown.message).toMatch(/invalid header value/);
  expect(shown.message).not.toContain('SECRET');
});

test('a URL with a password, which fetch refuses, is quoted without it', async () => {
  const { url } = await httpServer({ json: {} });
  const { shown } = await failWith(() => fetch(url.replace('//', '//me:SECRET@')));
  expect(shown.message).toContain(url);
});

test('a connection that fails says why', async () => {
  const { url } = await httpServer((_, response) => void response.destroy());
  const { shown } = await failWith(() => fetch(url));
  expect(shown.message).toMatch(/^fetch failed \([A-Z_]+\)$/);
});

test('a long message is cut', async () => {
  const { shown } = await failWith(() => Promise.reject(new Error('x'.repeat(1e6))));
  expect(shown.message).toHaveLength(1000);
});

test('the waiter gets the original error as the cause, and the state does not', async () => {
  const original = Object.assign(new RangeError('Out of range'), { token: 'SECRET' });
  const { thrown, shown } = await failWith(() => Promise.reject(original));
  expect(thrown.cause).toBe(original);
  expect(shown).toStrictEqual({ name: 'RangeError', message: 'Out of range', code: 'unknown' });
});

test.each([
  ['a string', 'broken', 'broken'],
  ['a symbol', Symbol('odd'), 'Symbol(odd)'],
  ['null', null, 'null'],
  ['a bare object', Object.create(null), 'Failed without a message.'],
  [
    'an object whose getter throws',
    Object.defineProperty({}, 'message', { get: () => JSON.parse('') }),
    'Failed without a message.',
  ],
])('throwing %s gives a plain error', async (_, value, message) => {
  const { shown } = await failWith(() => Promise.reject(value));
  expect(shown).toStrictEqual({ name: 'Error', message, code: 'unknown' });
});
