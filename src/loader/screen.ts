import { mapReferences } from '../normalize/links.js';
import type { Model } from '../normalize/model.js';
import type { Delivery } from '../protocol/actions.js';
import type { Ledger } from './ledger.js';

/** Takes out of an answer whatever would undo a change made since fetch `number` began. */
export function screen(ledger: Ledger, model: Model, delivery: Delivery, number: number): void {
  if (ledger.isEmpty) return;
  for (const group of delivery) {
    const { resource } = group;
    const fields = (model.reach().find(({ name }) => name === resource) ?? model).fields();
    group.rows = group.rows.filter(({ key }) => !ledger.isRemovedSince(number, resource, key));
    for (const incoming of group.rows) {
      incoming.row = mapReferences(incoming.row, fields, (to, id) =>
        ledger.isRemovedSince(number, to.name, '' + id) ? undefined : id,
      );
      const note = ledger.get(resource, incoming.key);
      if (!note) continue;
      if (note.invalidated >= number) incoming.full = false;
      if (note.changed < number) continue;
      incoming.mode = 'older';
      for (const edit of note.edits)
        if (edit.upTo >= number) incoming.row = edit.apply(incoming.row);
      incoming.unrivalled = Object.keys(incoming.row).filter(
        (field) => (note.fields.get(field) ?? 0) < number,
      );
    }
  }
}
