import { mapReferences } from '../normalize/links.js';
import type { Model } from '../normalize/model.js';
import type { Delivery } from '../protocol/actions.js';
import type { Ledger } from './ledger.js';

/** Takes out of an answer whatever would undo a change made since read number `read` began. */
export function screen(ledger: Ledger, model: Model, delivery: Delivery, read: number): void {
  if (ledger.isEmpty) return;
  const isRemoved = (resource: string, key: string): unknown =>
    ledger.missed(read, resource, key)?.isRemoved;

  for (const group of delivery) {
    const { resource } = group;
    const fields = (model.reach().find(({ name }) => name === resource) ?? model).fields();
    group.rows = group.rows.filter(({ key }) => !isRemoved(resource, key));
    for (const incoming of group.rows) {
      const note = ledger.missed(read, resource, incoming.key);
      if (note) incoming.mode = 'older';
      if (note?.amend) incoming.row = note.amend(incoming.row);
      if (ledger.missed(read, resource, incoming.key, '!')) incoming.full = false;
      incoming.row = mapReferences(incoming.row, fields, (to, id) =>
        isRemoved(to.name, '' + id) ? undefined : id,
      );
    }
  }
}
