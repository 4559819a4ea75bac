import fc from 'fast-check';

// Few ids and two lists, so that events often meet on one record. An `id`, a `call` or a `snapshot`
// is a position among those that exist when the event's turn comes.
const position = fc.nat(5);
const positions = fc.array(position, { maxLength: 3 });
const resource = fc.constantFrom('posts', 'posts', 'users');
const tag = fc.constantFrom('a', 'a', 'b');
const seldom = fc.constantFrom(false, false, false, true);
const target = fc.oneof(
  fc.record({ resource, id: position }, { noNullPrototype: true }),
  fc.record({ resource: fc.constant('posts'), tag }, { noNullPrototype: true }),
);
const outcome = fc.constantFrom(...Array(6).fill('ok'), 'empty', 'empty', 'error', 'invalid');

const event = (weight, type, fields = {}) => ({
  weight,
  arbitrary: fc.record({ type: fc.constant(type), ...fields }, { noNullPrototype: true }),
});

const answer = event(30, 'answer', { call: position, outcome, ids: positions, shape: position });
const anyEvent = fc.oneof(
  event(12, 'request', { target, force: seldom }),
  event(4, 'requestMore', { tag }),
  event(4, 'cancel', { target }),
  event(4, 'watch', { target }),
  event(3, 'unwatch', { watch: position }),
  event(4, 'invalidate', { target }),
  event(1, 'invalidateLists'),
  event(3, 'create', { tags: fc.subarray(['a', 'b']) }),
  event(7, 'update', { resource, id: position, field: fc.constantFrom('title', 'note') }),
  event(3, 'remove', { resource, id: position }),
  event(2, 'receive', { resource, id: position, shape: position }),
  event(2, 'evict', { resource, id: position }),
  event(2, 'snapshot', { tag, ids: positions, shape: position }),
  event(3, 'hydrate', { snapshot: position }),
  event(1, 'reset'),
  event(3, 'wait', { ms: fc.constantFrom(400, 1100, 5000) }),
  answer,
);

// Chance alone seldom asks for two users in one tick, which is what makes a batch.
const batch = fc
  .boolean()
  .map((force) =>
    [0, 1].map((id) => [{ type: 'request', target: { resource: 'users', id }, force }, id === 0]),
  );
const someSteps = fc.oneof(
  { weight: 20, arbitrary: fc.tuple(fc.tuple(anyEvent, seldom)) },
  { weight: 1, arbitrary: batch },
);

/**
 * A run: each event with whether the next comes in the same tick, then perhaps END, and then how
 * the calls still open are answered.
 */
export const script = fc.record(
  {
    steps: fc.array(someSteps, { maxLength: 70, size: 'max' }).map((steps) => steps.flat()),
    ending: fc.constantFrom('none', 'END'),
    lastAnswers: fc.array(answer.arbitrary, { maxLength: 8 }),
  },
  { noNullPrototype: true },
);
