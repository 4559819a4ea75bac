import type { JSXElementConstructor } from 'react';
import { askForRender } from '../loader/askForRender.js';
import { settle, type SettleOptions, type SettleResult, type StoreLike } from '../loader/settle.js';
import { isObject, kindOf } from '../protocol/json.js';
import { hiddenIn } from '../protocol/shared.js';
import { describeTarget } from '../protocol/target.js';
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
  options?: SettleOptions,
): Promise<SettleResult> {
  const resolve = resolverOf(component);
  const asked = new Set<string>();
  let result: SettleResult | undefined;
  for (let round = 0; ; round++) {
    const fresh = resolve(props, store.getState()).views.filter(
      ({ wanted, clientOnly }) => !clientOnly && !asked.has(wanted.name),
    );
    if (result && (result.timedOut || !fresh.length)) return result;
    if (round === MAX_ROUNDS)
      return {
        ...result!,
        pending: fresh.map(({ wanted }) => describeTarget(wanted.model.name, wanted.target)),
      };
    for (const { wanted } of fresh) asked.add(wanted.name);
    await askForRender(
      store,
      fresh.map(({ wanted }) => wanted.request),
    );
    result = await settle(store, options);
  }
}
