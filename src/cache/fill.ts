import { weakMapMemoize } from 'reselect';
import { mapReferences } from '../normalize/links.js';
import type { Model } from '../normalize/model.js';
import type { Id } from '../protocol/ids.js';
import type { Row } from '../protocol/json.js';
import { NOTHING } from './results.js';
import { tablesOf } from './slice.js';
import { isBeingRemoved, shownCell, type Cell, type Tables } from './tables.js';

/** A row's filled form, kept on its cell with what it was made from. */
class Filled {
  data: Row | undefined;
  /** What stands in `data` for each reference, in walking order. */
  shown: readonly unknown[] = NOTHING;
  /** The version of the tables against which `data` was last checked. */
  version = 0;
  // The rest live for one call of `fill`. Its references' targets are `start` to `end` in one array.
  isOpen = false;
  start = 0;
  end = 0;
  holders: Filled[] | undefined;
  isChanged = false;

  constructor(
    readonly model: Model,
    readonly row: Row,
  ) {}
}

let versions = 0;
const numberOf: (...tables: object[]) => number = weakMapMemoize(() => ++versions);

/** A number that stays the same while the rows that `model` can show do. */
export function versionOf(model: Model, state: unknown): number {
  const reach = model.reach();
  // Resources on one cycle then share a number, and do not undo each other's checks.
  const models = model.isCyclic() ? reach : [...reach, model];
  return numberOf(
    ...models.flatMap((each) => {
      const { pending, rows } = tablesOf(each, state);
      return [pending, rows];
    }),
  );
}

const valueOf = (target: unknown): unknown => (target instanceof Filled ? target.data : target);

/**
 * The cells' rows with their relations filled in. A result is made anew only if a row that it
 * reaches has changed. All loops are flat, so cycles and chains of any length are safe.
 */
export function fill(model: Model, state: unknown, cells: readonly Cell[]): Row[] {
  if (!model.fields().length) return cells.map((cell) => cell.row);

  const version = versionOf(model, state);
  const unchecked: Filled[] = [];
  const enter = (owner: Model, cell: Cell): Filled => {
    const node = (cell.memo ??= new Filled(owner, cell.row)) as Filled;
    if (node.version !== version) {
      node.version = version;
      node.isOpen = true;
      unchecked.push(node);
    }
    return node;
  };
  const roots = cells.map((cell) => enter(model, cell));

  // First find the rows whose own references lead somewhere new.
  const tablesByModel = new Map<Model, Tables>();
  const changed: Filled[] = [];
  const markChanged = (node: Filled): void => {
    if (!node.isChanged) changed.push(node);
    node.isChanged = true;
  };
  const targets: unknown[] = [];
  let holder: Filled;
  const check = (to: Model, id: Id): Id => {
    let tables = tablesByModel.get(to);
    if (!tables) tablesByModel.set(to, (tables = tablesOf(to, state)));
    const cell = shownCell(tables, '' + id);
    let target: unknown;
    if (!cell) target = isBeingRemoved(tables, '' + id) ? undefined : id;
    else target = to.fields().length ? enter(to, cell) : cell.row;
    if (target instanceof Filled && target.isOpen) (target.holders ??= []).push(holder);
    if (valueOf(target) !== holder.shown[targets.push(target) - 1 - holder.start])
      markChanged(holder);
    return id;
  };
  for (holder of unchecked) {
    if (!holder.data) markChanged(holder);
    holder.start = targets.length;
    mapReferences(holder.row, holder.model.fields(), check);
    holder.end = targets.length;
  }

  // Whatever holds a changed row changes too. All get their object before any is filled.
  for (const node of changed) {
    node.data = { ...node.row };
    node.holders?.forEach(markChanged);
  }
  const values = targets.map(valueOf);
  let position: number;
  const next = (): unknown => values[position++];
  for (const node of changed) {
    node.shown = values.slice((position = node.start), node.end);
    mapReferences(node.row, node.model.fields(), next, node.data);
  }
  for (const node of unchecked) {
    node.holders = undefined;
    node.isOpen = node.isChanged = false;
  }
  return roots.map((node) => node.data!);
}

export const fillOne = (model: Model, state: unknown, cell: Cell | undefined): Row | undefined =>
  cell && (model.fields().length ? fill(model, state, [cell])[0] : cell.row);
