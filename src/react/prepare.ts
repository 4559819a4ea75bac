import type { JSXElementConstructor } from 'react';
import { askForRender } from '../loader/askForRender.js';
import { findEngine, quiet, within } from '../loader/settle.js';
import type { SettleOptions, SettleResult, StoreLike } from '../loader/settle.js';
import { isObject, kindOf } from '../protocol/json.js';
import { hiddenIn } from '../protocol/shared.js';
import { describeTarget } from '../protocol/target.js';
import type { Wanted } from './wanted.js';
import type { Resolver } from './withEntities.js';

/** Looks through `connect` and `memo` too. */
function resolverOf(component: unknown): Resolver {
  for (let inner = component; isObject(inner); inner = inner.WrappedComponent ?? inner.type) {
    if (hiddenIn(inner)) return hiddenIn(inner) as Resolver;
  }
  throw new TypeError(
    `prepare: expected a component from withEntities, but got ${kindOf(component)}.`,
  );
}

const MAX_ROUNDS = 25;

/** Loads a wrapped component's requests, and those that their answers lead to, without rendering. */
export async function prepare<Props extends object>(
  store: StoreLike,
  component: JSXElementConstructor<Props>,
  props: NoInfer<Props>,
  options: SettleOptions = {},
): Promise<SettleResult> {
  const resolve = resolverOf(component);
  const asked = new Set<string>();
  const engine = await findEngine(store);
  let unmet: Wanted[] = [];
  const result = await within(engine, options, async (isCutShort) => {
    for (let round = 0; !isCutShort(); round++) {
      unmet = resolve(props, store.getState()).views.flatMap(({ wanted, clientOnly }) =>
        clientOnly || asked.has(wanted.name) ? [] : [wanted],
      );
      if ((round && !unmet.length) || round === MAX_ROUNDS) return;
      await askForRender(
        store,
        unmet.splice(0).map(({ name, request }) => (asked.add(name), request)),
      );
      await quiet(engine);
    }
  });
  result.pending.push(...unmet.map(({ model, target }) => describeTarget(model.name, target)));
  return result;
}
