import { normalize, schema, type Schema } from 'normalizr';
import type { Delivery, Incoming } from '../protocol/actions.js';
import type { Validation } from '../protocol/definition.js';
import { invalid, toFailure } from '../protocol/errors.js';
import { isId, whyNotAnId, type Id } from '../protocol/ids.js';
import {
  copy,
  DEFAULT_MAX_DEPTH,
  isObject,
  isRecord,
  isThenable,
  kindOf,
  type Row,
} from '../protocol/json.js';
import { isArraySchema, mergeRows, type Collector, type Model } from './model.js';

export interface Normalized {
  /** The records that were given, as `validate` left them. */
  records: Row[];
  /** Their rows, in the same order. */
  top: Incoming[];
  /** Those rows and all nested ones. */
  delivery: Delivery;
}

export interface Source {
  /** Names the request in error messages. */
  readonly name: string;
}

/** A record whose id is known, and whose row is still to be made. */
interface Found {
  model: Model;
  record: Row;
  id: Id;
  incoming: Incoming;
  parent: Found | undefined;
  /** The index in the answer, or the field of the parent. */
  place: number | string;
}

type Visit = (...args: unknown[]) => unknown;
type Container = Row & { schema?: Row; normalize?: Visit; normalizeValue?: Visit };
type Verdicts = Map<Model, Map<object, Validation | PromiseLike<unknown>>>;

const NO_ROW: Row = {};

/** One walk over an answer. It keeps a work list, so no chain of records can overflow the stack. */
class Walk implements Collector {
  readonly found: Found[] = [];
  readonly groups = new Map<Model, Map<string, Incoming>>();
  /** Validations that have not answered yet. The walk is repeated once they have. */
  readonly waiting: PromiseLike<unknown>[] = [];
  parent: Found | undefined;
  place: number | string = 0;
  visit!: Visit;
  #seen: Map<object, Found> | undefined;

  constructor(
    readonly source: Source,
    readonly verdicts: Verdicts,
  ) {}

  refuse(problem: string, parent = this.parent, place = this.place): never {
    const where = parent
      ? `"${place}" of ${parent.model.name} ${JSON.stringify(parent.id)}`
      : `record ${place}`;
    throw invalid(`${this.source.name}: ${where} ${problem}.`);
  }

  validate(model: Model, input: Row): unknown {
    let known = this.verdicts.get(model);
    if (!known) this.verdicts.set(model, (known = new Map()));
    let verdict = known.get(input);
    if (!verdict) {
      verdict = model.config.validate!['~standard'].validate(input);
      if (isThenable(verdict)) {
        verdict = verdict.then((settled) => known.set(input, settled as Validation));
        // The walk may be refused before anyone awaits this.
        verdict.then(undefined, () => {});
      }
      known.set(input, verdict);
    }
    if (isThenable(verdict)) {
      this.waiting.push(verdict);
      return NO_ROW;
    }
    if (!verdict.issues) return verdict.value;
    const issues = verdict.issues.slice(0, 5).map(({ path = [], message }) => {
      const steps = path.map((step) => String(isObject(step) ? step.key : step));
      return `${steps.join('.') || 'the record'}: ${message.slice(0, 200)}`;
    });
    const id = model.config.idAttribute;
    const label = typeof id === 'string' && isId(input[id]) ? ` ${JSON.stringify(input[id])}` : '';
    return this.refuse(`(${model.name}${label}) failed validation. ${issues.join('; ')}`);
  }

  add(model: Model, input: unknown, knownId?: Id): Id | undefined {
    // Only a record with relations can be part of a cycle.
    const seen = model.fields().length ? (this.#seen ??= new Map<object, Found>()) : undefined;
    const earlier = this.parent && seen?.get(input as object);
    if (earlier?.model === model) return earlier.id;

    const mustValidate = model.config.validate && knownId === undefined && isRecord(input);
    const record = mustValidate ? this.validate(model, input) : input;
    if (record === NO_ROW) return undefined;
    if (!isRecord(record)) this.refuse(`should be a record, but is ${kindOf(record)}`);

    const id = knownId ?? model.idOf(record);
    if (id == null) {
      this.refuse(
        `has no id: it is ${kindOf(record)}. Set idAttribute on ${model.name}, or unwrap an ` +
          'envelope with readOne or readList',
      );
    }
    if (!isId(id)) this.refuse(`has a bad id: ${whyNotAnId(id)}`);

    let group = this.groups.get(model);
    if (!group) this.groups.set(model, (group = new Map()));
    const key = '' + id;
    let incoming = group.get(key);
    if (!incoming) group.set(key, (incoming = { key, row: NO_ROW, full: !model.config.partial }));
    const found: Found = { model, record, id, incoming, parent: this.parent, place: this.place };
    this.found.push(found);
    seen?.set(input as object, found);
    return id;
  }

  /**
   * Replaces the records in a relation by their ids. It stands in for normalizr's `visit`, whose
   * containers take any shape, drop a `__proto__` key and are quadratic in their size.
   */
  readonly relate: Visit = (value, parent, key, declared): unknown => {
    if (typeof value === 'number' && !isId(value))
      this.refuse(`has a bad id: ${whyNotAnId(value)}`);
    if (value == null) return value;
    if (isArraySchema(declared) && !Array.isArray(value))
      this.refuse(`should be an array, but is ${kindOf(value)}`);
    if (!isObject(value)) return value;
    const inner = declared as Container;
    if ('reach' in inner) return this.visit(value, parent, key, inner, this);
    if (Array.isArray(inner))
      return (value as object as unknown[]).map((item) => this.relate(item, parent, key, inner[0]));
    if (inner instanceof schema.Union || inner instanceof schema.Array) {
      return (inner as Container).normalize!(value, parent, key, this.relate);
    }
    const fields = inner.normalize ? inner.schema! : inner;
    const mapped = { ...value };
    for (const name in mapped) {
      if (mapped[name] == null) continue;
      if (inner.normalizeValue)
        mapped[name] = inner.normalizeValue(mapped[name], value, name, this.relate);
      else if (Object.hasOwn(fields, name))
        mapped[name] = this.relate(mapped[name], value, name, fields[name]);
    }
    return mapped;
  };

  /** Makes a record's row. Nested records join the work list. */
  flatten(found: Found): void {
    const { model, incoming } = found;
    const row = { ...found.record };
    const depth = (model.config.limits?.maxDepth ?? DEFAULT_MAX_DEPTH) - 1;
    const hasRelations = model.fields().length > 0;
    this.parent = found;
    for (const field in row) {
      let value = row[field];
      if (value === undefined) delete row[field];
      const declared = hasRelations && Object.hasOwn(model.schema, field) && model.schema[field];
      if (declared && value != null) {
        this.place = field;
        value = row[field] = this.relate(value, row, field, declared);
      }
      if (!isObject(value)) continue;
      try {
        row[field] = copy(value, depth);
      } catch (error) {
        this.refuse(
          `has a field "${field}" that ${toFailure(error).message}`,
          found.parent,
          found.place,
        );
      }
    }
    // The records that were asked for come first, and win over nested copies of themselves.
    if (incoming.row === NO_ROW) incoming.row = row;
    else if (found.parent) incoming.row = mergeRows(model.config, row, incoming.row);
    else incoming.row = mergeRows(model.config, incoming.row, row);
  }
}

/**
 * Checks records and turns them into rows, or throws `invalid_response`. The result is a promise
 * only where a `validate` is asynchronous. `knownId` marks a local edit: the one record may lack
 * its id, and is not validated.
 */
export function normalizeRecords(
  model: Model,
  inputs: readonly unknown[],
  source: Source,
  options?: { knownId?: Id; firstIndex?: number },
  verdicts: Verdicts = new Map(),
): Normalized | Promise<Normalized> {
  const walk = new Walk(source, verdicts);
  for (let i = 0; i < inputs.length; i++) {
    walk.place = i + (options?.firstIndex ?? 0);
    walk.add(model, inputs[i], options?.knownId);
  }
  const top = walk.found.slice();
  const root = {
    normalize(_input: unknown, _parent: unknown, _key: unknown, visit: Visit): void {
      walk.visit = visit;
      for (const found of walk.found) walk.flatten(found);
    },
  };
  normalize(inputs, root as object as Schema);

  if (walk.waiting.length) {
    return Promise.all(walk.waiting).then(() =>
      normalizeRecords(model, inputs, source, options, verdicts),
    );
  }
  const delivery: Delivery = [];
  for (const [{ name }, group] of walk.groups) {
    delivery.push({ resource: name, rows: [...group.values()] });
  }
  return {
    records: top.map((found) => found.record),
    top: top.map((found) => found.incoming),
    delivery,
  };
}
