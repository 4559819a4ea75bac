import { getQuery } from '../cache/tables.js';
import type { ListAnswer } from '../protocol/actions.js';
import { invalid } from '../protocol/errors.js';
import { copy, DEFAULT_MAX_DEPTH, isRecord, kindOf } from '../protocol/json.js';
import { fetchAnswer } from './attempt.js';
import type { Read } from './job.js';
import type { Saga } from './saga.js';

/** The records, and the rest of the answer. Its `ids` are filled in once the records are checked. */
export type Pages = { items: unknown[]; list: ListAnswer };

function readPage(read: Read, answer: unknown, pages: number): Pages {
  const { items, next, total } = isRecord(answer)
    ? answer
    : { items: answer, next: null, total: null };
  if (!Array.isArray(items)) {
    throw invalid(
      `${read.name}: expected an array or { items }, but got ${kindOf(answer)}. ` +
        'Unwrap it in fetchList, or with readList.',
    );
  }
  const count = typeof total === 'string' && total ? Number(total) : total;
  if (count != null && !Number.isFinite(count)) {
    throw invalid(`${read.name}: total should be a number, but is ${kindOf(total)}.`);
  }
  const list: ListAnswer = { ids: [], pages };
  if (next != null && next !== false && next !== '') list.next = copy(next, DEFAULT_MAX_DEPTH);
  if (count != null) list.total = count as number;
  return { items, list };
}

/** Fetches a list's next page, or all the pages that it has, again and with fresh cursors. */
export function* fetchPages(read: Read): Saga<Pages> {
  const { lane, target } = read;
  const known = getQuery(lane.tables(), target.key);
  const wanted = read.kind === 'more' ? 1 : (known?.pages ?? 1);
  let cursor = read.kind === 'more' ? known?.next : undefined;
  let items: unknown[] = [];
  for (let pages = 1; ; pages++) {
    const answer = yield* fetchAnswer(lane, read, {
      run(ctx, now) {
        if (pages === 1) read.restamp(now);
        return lane.config.fetchList!(target.params, Object.assign(ctx, { cursor }));
      },
      isWanted: () => read.isWanted(),
    });
    const page = readPage(read, answer, pages);
    items = pages === 1 ? page.items : items.concat(page.items);
    cursor = page.list.next;
    if (pages >= wanted || cursor === undefined) return { items, list: page.list };
  }
}
