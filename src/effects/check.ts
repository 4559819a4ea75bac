/** Throws a TypeError that says what `helper` expected and what arrived. */
export function check(ok: unknown, helper: string, expected: string, value: unknown): void {
  if (ok) return;
  const arrived = value === null || typeof value === 'number' ? value : typeof value;
  throw new TypeError(`${helper}: expected ${expected}, got ${arrived}`);
}

export function checkFunction(helper: string, name: string, value: unknown): void {
  check(typeof value === 'function', helper, `${name} to be a function`, value);
}

/** For settings that may be left out. */
export function checkNumber(helper: string, name: string, value: unknown, least = 0): void {
  const ok = value === undefined || (typeof value === 'number' && value >= least);
  check(ok, helper, `${name} to be a number, ${least} or more`, value);
}

export function checkObject(helper: string, name: string, value: unknown): void {
  check(value && typeof value === 'object', helper, `${name} to be an object`, value);
}

const isPattern = (value: unknown): boolean =>
  Array.isArray(value)
    ? value.every(isPattern)
    : ['string', 'symbol', 'function'].includes(typeof value);

export function checkWatcher(helper: string, source: unknown, worker: unknown): void {
  const ok = isPattern(source) || (source as { take?: unknown } | undefined)?.take;
  check(ok, helper, 'a pattern or a channel', source);
  checkFunction(helper, 'worker', worker);
}
