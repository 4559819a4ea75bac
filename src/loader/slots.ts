/** Lets a fixed number of fetches run at once. The rest start in order of arrival. */
export class Slots {
  #free: number;
  // Two stacks make a queue whose removals stay cheap however long it grows.
  #arriving: (() => void)[] = [];
  #leaving: (() => void)[] = [];

  constructor(count: number) {
    this.#free = count;
  }

  acquire(): Promise<void> {
    return new Promise((resolve) => (this.#free-- > 0 ? resolve() : this.#arriving.push(resolve)));
  }

  readonly release = (): void => {
    this.#free++;
    if (!this.#leaving.length) this.#leaving = this.#arriving.splice(0).reverse();
    this.#leaving.pop()?.();
  };
}
