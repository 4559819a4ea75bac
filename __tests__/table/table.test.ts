import fc from 'fast-check';
import * as tables from '../../src/table/table.js';
import { fuzzOptions } from '../model/fuzzOptions.js';

const { EMPTY, diff, entries, forEach, get, hashOf, map, remove, set, update } = tables;

/** The first `size` keys found whose hashes differ, but agree in the bits of `mask`. */
function findColliding(size, mask) {
  const seen = new Map();
  for (let n = 0; ; n++) {
    const key = (Math.imul(n, 0x9e3779b1) >>> 0).toString(36);
    const others = seen.get(hashOf(key) & mask) ?? [];
    const group = [...others.filter((other) => hashOf(other) !== hashOf(key)), key];
    if (group.length === size) return group;
    seen.set(hashOf(key) & mask, group);
  }
}

// Three, so that a chain has a middle. A search takes millions of keys, so its result is kept here.
const twins = ['d9tdur', 'omudi2', '187zyv3'];
// These share a path down to the last levels of the trie.
const neighbours = [...findColliding(2, 0xffffff), ...findColliding(4, 0xffff)];
const awkward = ['', '0', '__proto__', 'constructor', '\u{1f600}'];
const numbers = Array.from({ length: 40 }, (_, n) => `${n + 1}`);
const allKeys = [...twins, ...neighbours, ...awkward, ...numbers];

const key = fc.oneof(
  ...[twins, neighbours, awkward, numbers].map((keys) => fc.constantFrom(...keys)),
);
const value = fc.nat(3);
const pairs = fc.array(fc.tuple(key, value), { maxLength: 40, size: 'max' });
const change = fc.oneof(
  { weight: 5, arbitrary: fc.tuple(fc.constant('set'), key, value) },
  { weight: 5, arbitrary: fc.tuple(fc.constant('remove'), key) },
  { weight: 2, arbitrary: fc.tuple(fc.constant('addInPlace'), pairs) },
  { weight: 1, arbitrary: fc.tuple(fc.constant('map'), value, value) },
);
// A change mostly builds on the latest version, and now and then on an older one.
const history = fc.array(fc.tuple(fc.option(fc.nat(), { freq: 2 }), change), {
  maxLength: 40,
  size: 'max',
});

/** Each makes a change to a copy of the Map, and gives the table after the same change. */
const changes = {
  set(table, expected, key, value) {
    expected.set(key, value);
    return set(table, key, value);
  },
  remove(table, expected, key) {
    expected.delete(key);
    return remove(table, key);
  },
  addInPlace(base, expected, pairs) {
    let table = base;
    for (const [key, value] of pairs) {
      expected.set(key, (expected.get(key) ?? 0) + value);
      table = update(table, key, (old = 0) => old + value, base);
    }
    return table;
  },
  map(table, expected, dropped, raised) {
    const next = (value, key) =>
      value === dropped ? undefined : value === raised ? value + key.length : value;
    for (const [key, value] of expected) {
      if (next(value, key) === undefined) expected.delete(key);
      else expected.set(key, next(value, key));
    }
    return map(table, next);
  },
};

function versionsOf(history) {
  const versions = [{ table: EMPTY, expected: new Map() }];
  for (const [from, [name, ...args]] of history) {
    const parent = from === null || from % 2 ? versions.at(-1) : versions[from % versions.length];
    const expected = new Map(parent.expected);
    versions.push({ table: changes[name](parent.table, expected, ...args), expected });
  }
  return versions;
}

const tableOf = (keys) => keys.reduce((table, key) => set(table, key, key), EMPTY);
const check = (...args) => fc.assert(fc.property(...args), fuzzOptions(200));

function visitedByDiff(a, b) {
  const visited = new Set();
  diff(a, b, (key) => visited.add(key));
  return visited;
}

test('the keys chosen to collide do', () => {
  expect(new Set(twins).size).toBe(3);
  expect(new Set(twins.map(hashOf)).size).toBe(1);
  expect(hashOf(neighbours[0])).not.toBe(hashOf(neighbours[1]));
});

test('every version, old ones too, holds what a Map holds, in order of first arrival', () => {
  check(history, (history) => {
    for (const { table, expected } of versionsOf(history)) {
      const visited = [];
      forEach(table, ({ key }) => visited.push(key));
      expect({
        size: table.size,
        entries: entries(table).map(({ key, value }) => [key, value]),
        visited: visited.sort(),
        values: allKeys.map((key) => get(table, key)),
      }).toEqual({
        size: expected.size,
        entries: [...expected],
        visited: [...expected.keys()].sort(),
        values: allKeys.map((key) => expected.get(key)),
      });
    }
  });
});

test('a change that changes nothing gives the same table', () => {
  check(history, key, (history, key) => {
    const { table, expected } = versionsOf(history).at(-1);
    expect(expected.has(key) ? set(table, key, expected.get(key)) : remove(table, key)).toBe(table);
    expect(map(table, (value) => value)).toBe(table);
  });
});

test('diff visits each key that differs between any two versions', () => {
  check(history, fc.nat(), (history, n) => {
    const versions = versionsOf(history);
    const a = versions[n % versions.length];
    for (const b of versions) {
      const visited = visitedByDiff(a.table, b.table);
      const differing = allKeys.filter((key) => a.expected.get(key) !== b.expected.get(key));
      expect(differing.filter((key) => !visited.has(key))).toEqual([]);
    }
  });
});

describe('a table of 20,000 keys', () => {
  const keys = Array.from({ length: 20_000 }, (_, n) => `key-${n}`);
  const table = tableOf(keys);

  test('keeps them in order of arrival', () => {
    expect(entries(table).map(({ value }) => value)).toEqual(keys);
  });

  test('shares all but one path with its next version, which diff skips', () => {
    expect([...visitedByDiff(table, set(table, 'key-7', 'changed'))]).toEqual(['key-7']);
  });

  test('copies a branch only once for all the changes on one base', () => {
    const first = update(table, 'key-1', () => 'changed', table);
    expect(first.root).not.toBe(table.root);
    expect(update(first, 'key-2', () => 'changed', table).root).toBe(first.root);
  });

  test('gives its branches back as it shrinks', () => {
    const last = keys.slice(1).reduce(remove, table);
    expect(last.root).toEqual(tableOf(['key-0']).root);
    expect(remove(last, 'key-0').root).toBeUndefined();
  });
});
