import type { Delivery } from '../protocol/actions.js';
import type { Row } from '../protocol/json.js';

/** What happened to a row after some reads began. */
export interface Note {
  /** Reads up to this number began before it. */
  readonly upTo: number;
  readonly isRemoved?: boolean;
  /** Confirmed edits of a row that was not stored, to make on the copy that is on its way. */
  readonly amend?: (row: Row) => Row;
}

/**
 * Orders answers by when they were asked for. Reads are numbered as they begin, and a change to a
 * row is noted only for as long as an older read is in flight.
 */
export class Ledger {
  /** The number of the latest read. */
  latest = 0;
  #oldest = 1;
  readonly #open = new Set<number>();
  readonly #notes = new Map<string, Note>();
  /** The names of the notes that each read is the last to need. */
  readonly #expiring = new Map<number, string[]>();

  get isEmpty(): boolean {
    return !this.#notes.size;
  }

  open(): number {
    this.#open.add(++this.latest);
    return this.latest;
  }

  close(read: number): void {
    this.#open.delete(read);
    for (; this.#oldest <= this.latest && !this.#open.has(this.#oldest); this.#oldest++) {
      for (const name of this.#expiring.get(this.#oldest) ?? []) {
        if (this.#notes.get(name)?.upTo === this.#oldest) this.#notes.delete(name);
      }
      this.#expiring.delete(this.#oldest);
    }
  }

  /** What `read` has missed of a row: a change, or with `'!'` an invalidation. */
  missed(read: number, resource: string, key: string, sort = ''): Note | undefined {
    const note = this.#notes.get(`${sort}\n${resource}\n${key}`);
    return note && note.upTo >= read ? note : undefined;
  }

  note(resource: string, key: string, note: Note, sort = ''): void {
    if (note.upTo < this.#oldest || this.missed(note.upTo + 1, resource, key, sort)) return;
    const name = `${sort}\n${resource}\n${key}`;
    this.#notes.set(name, note);
    const names = this.#expiring.get(note.upTo);
    if (names) names.push(name);
    else this.#expiring.set(note.upTo, [name]);
  }

  /** Notes that rows were stored which the reads up to `upTo` must not overwrite. */
  noteRows(delivery: Delivery, upTo: number): void {
    if (upTo < this.#oldest) return;
    const note = { upTo };
    for (const { resource, rows } of delivery)
      for (const { key } of rows) this.note(resource, key, note);
  }
}
