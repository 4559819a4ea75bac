/**
 * A persistent map from strings to values: a 16-way hash trie. A change copies one short path,
 * so it costs nearly the same at any size, and old versions stay valid.
 */
export interface Table<Value> {
  readonly root: Node<Value>;
  readonly size: number;
  /** How many keys were ever added, which numbers them in order of arrival. */
  readonly added: number;
}

export interface Entry<Value> {
  readonly key: string;
  readonly value: Value;
  readonly order: number;
  readonly hash: number;
  /** The next entry whose key has the very same hash. */
  readonly twin: Entry<Value> | undefined;
}

type Node<Value> = Entry<Value> | Branch<Value> | undefined;
type Branch<Value> = Node<Value>[];

const BITS = 4;
const WIDTH = 1 << BITS;
const MASK = WIDTH - 1;

export const EMPTY: Table<never> = { root: undefined, size: 0, added: 0 };

/** FNV-1a, folded to 30 bits so that engines keep it an unboxed integer. */
export function hashOf(key: string): number {
  let hash = 0x811c9dc5 | 0;
  for (let i = 0; i < key.length; i++) hash = Math.imul(hash ^ key.charCodeAt(i), 0x01000193);
  return (hash ^ (hash >>> 15)) & 0x3fffffff;
}

function find<Value>(node: Node<Value>, key: string, hash: number): Entry<Value> | undefined {
  for (let rest = hash; Array.isArray(node); rest >>= BITS) node = node[rest & MASK];
  if (node?.hash !== hash) return undefined;
  while (node && node.key !== key) node = node.twin;
  return node;
}

export function get<Value>(table: Table<Value>, key: string): Value | undefined {
  return table.root && find(table.root, key, hashOf(key))?.value;
}

function chainWithout<Value>(entry: Entry<Value> | undefined, key: string): typeof entry {
  if (!entry) return entry;
  return entry.key === key ? entry.twin : { ...entry, twin: chainWithout(entry.twin, key) };
}

/**
 * Sets `key` to what `change` makes of its value. Branches that `base` does not share were made
 * since, and are changed in place: a caller that passes a `base` must drop the versions between.
 */
export function update<Value>(
  table: Table<Value>,
  key: string,
  change: (old: Value | undefined) => Value,
  base: Table<Value> = table,
): Table<Value> {
  const hash = hashOf(key);
  const old = find(table.root, key, hash);
  const value = change(old?.value);
  if (old && old.value === value) return table;

  let root: Node<Value>;
  let parent: Branch<Value> | undefined;
  let slot = 0;
  let node = table.root;
  let shared = base.root;
  for (let shift = 0; node && (Array.isArray(node) || node.hash !== hash); shift += BITS) {
    let branch: Branch<Value>;
    if (Array.isArray(node)) {
      branch = node === shared ? node.slice() : node;
    } else {
      branch = new Array<Node<Value>>(WIDTH);
      branch[(node.hash >> shift) & MASK] = node;
    }
    if (parent) parent[slot] = branch;
    else root = branch;
    parent = branch;
    slot = (hash >> shift) & MASK;
    node = branch[slot];
    shared = Array.isArray(shared) ? shared[slot] : undefined;
  }

  const twin = chainWithout(node, key);
  const entry: Entry<Value> = { key, value, order: old ? old.order : table.added, hash, twin };
  if (parent) parent[slot] = entry;
  const growth = old ? 0 : 1;
  return { root: root ?? entry, size: table.size + growth, added: table.added + growth };
}

export function set<Value>(table: Table<Value>, key: string, value: Value): Table<Value> {
  return update(table, key, () => value);
}

function without<Value>(node: Node<Value>, key: string, rest: number): Node<Value> {
  if (!Array.isArray(node)) return chainWithout(node, key);
  const branch = node.slice();
  branch[rest & MASK] = without(node[rest & MASK], key, rest >> BITS);
  // A branch left with a lone entry collapses, so a table that shrinks gives its memory back.
  let only: Node<Value>;
  for (let slot = 0; slot < WIDTH; slot++) {
    const child = branch[slot];
    if (child && (only || Array.isArray(child))) return branch;
    only ??= child;
  }
  return only;
}

export function remove<Value>(table: Table<Value>, key: string): Table<Value> {
  if (!table.root) return table;
  const hash = hashOf(key);
  if (!find(table.root, key, hash)) return table;
  return { root: without(table.root, key, hash), size: table.size - 1, added: table.added };
}

function visitAll<Value>(node: Node<Value>, visit: (entry: Entry<Value>) => void): void {
  if (Array.isArray(node)) for (const child of node) visitAll(child, visit);
  else for (; node; node = node.twin) visit(node);
}

/** Visits every entry, in no particular order. */
export function forEach<Value>(table: Table<Value>, visit: (entry: Entry<Value>) => void): void {
  visitAll(table.root, visit);
}

/** Every entry, in order of first arrival. */
export function entries<Value>(table: Table<Value>): Entry<Value>[] {
  const found: Entry<Value>[] = [];
  // With nothing removed the orders are the positions, which saves the sort.
  const isDense = table.size === table.added;
  if (isDense) found.length = table.size;
  forEach(table, (entry) => (found[isDense ? entry.order : found.length] = entry));
  return isDense ? found : found.sort((a, b) => a.order - b.order);
}

/** A table with each value replaced by what `change` makes of it; `undefined` removes it. */
export function map<Value>(
  table: Table<Value>,
  change: (value: Value, key: string) => Value | undefined,
): Table<Value> {
  let result = table;
  forEach(table, ({ key, value }) => {
    const next = change(value, key);
    if (next !== value) result = next === undefined ? remove(result, key) : set(result, key, next);
  });
  return result;
}

/**
 * Visits each key that differs between two versions, and perhaps a few of its neighbours. Shared
 * branches are skipped, so the cost follows the size of the change.
 */
export function diff<Value>(a: Table<Value>, b: Table<Value>, visit: (key: string) => void): void {
  const compare = (left: Node<Value>, right: Node<Value>): void => {
    if (left === right) return;
    if (Array.isArray(left) && Array.isArray(right)) {
      for (let slot = 0; slot < WIDTH; slot++) compare(left[slot], right[slot]);
    } else {
      visitAll([left, right], (entry) => visit(entry.key));
    }
  };
  compare(a.root, b.root);
}
