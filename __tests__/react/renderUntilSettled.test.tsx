import { Component, Suspense } from 'react';
import { renderToString } from 'react-dom/server';
import { connect } from 'react-redux';
import { combineReducers, legacy_createStore as createStore } from 'redux';
import { dehydrate } from 'entity-saga';
import { Hydrate, useEntity, useSuspenseEntity, withEntities } from 'entity-saga/react';
import { useLoadingIndicator, useSettled } from 'entity-saga/react';
import { renderUntilSettled } from 'entity-saga/server';
import { flush, httpError } from 'entity-saga/testing';
import { NOTHING_AMISS, setUp, slowly } from '../server/setup';
import { renderWhenAllReady, textOf, under } from './serverSetup';

let consoleError;
beforeEach(() => void (consoleError = jest.spyOn(console, 'error')));
afterEach(() => {
  expect(consoleError.mock.calls).toEqual([]);
  consoleError.mockRestore();
});

const instantly = { fetchOne: async (id) => ({ id }) };

function setUpPage(definition = instantly) {
  const made = setUp({}, definition);
  /** Shows its record, and below it the next one, down to `last`. */
  function Level({ id = 1, last = id, ...options }) {
    const { data, status } = useEntity(made.posts, id, options);
    return [`${id}:${status} `, data && id < last && <Level key="next" id={id + 1} last={last} />];
  }
  const Suspending = ({ id }) => `${useSuspenseEntity(made.posts, id).data.id}:resumed `;
  async function render(page, options, toHtml = renderToString) {
    const renderPage = () => toHtml(under(made.store, page));
    const { html, ...result } = await renderUntilSettled(made.store, renderPage, options);
    return { ...result, text: textOf(html).trim() };
  }
  return { ...made, Level, Suspending, render };
}

it('loads children that mount only once their parents have data, a pass for each', async () => {
  const { Level, render } = setUpPage();
  expect(await render(<Level last={3} />)).toEqual({
    ...NOTHING_AMISS,
    text: '1:success 2:success 3:success',
    passes: 4,
  });
});

it('renders once when earlier requests or a <Hydrate> bring all the data', async () => {
  const first = setUpPage();
  first.request(1);
  expect(await first.render(<first.Level />)).toMatchObject({ text: '1:success', passes: 1 });
  const { Level, render } = setUpPage({});
  const page = (
    <Hydrate snapshot={dehydrate(first.store.getState().entities)}>
      <Level />
    </Hydrate>
  );
  expect(await render(page)).toMatchObject({ text: '1:success', passes: 1 });
});

it('fetches each request once, though nothing is ever fresh', async () => {
  const fetchOne = jest.fn(async (id) => (id === 1 ? { id } : Promise.reject(httpError(500))));
  const { Level, render } = setUpPage({ fetchOne, ttlMs: 0, errorTtlMs: 0 });
  expect(await render(<Level last={2} />)).toMatchObject({
    text: '1:success 2:failure',
    failed: ['posts.request(2)'],
  });
  expect(fetchOne).toHaveBeenCalledTimes(2);
});

it('loads no clientOnly or skipped request, and starts no poll', async () => {
  const { Level, store, render, loadedIds } = setUpPage();
  const Spinner = () => `${useLoadingIndicator()} ${useSettled()}`;
  const { text } = await render(
    <>
      <Level id={1} clientOnly />
      <Level id={2} skip />
      <Level id={3} pollMs={10} />
      <Spinner />
    </>,
  );
  expect([text, loadedIds()]).toEqual(['1:loading 2:idle 3:success false false', ['3']]);
  expect(store.actions.map(({ type }) => type)).not.toContain('entities/watch');
});

it.each([
  [{}, 'success success'],
  [{ serverOnly: true }, 'success success'],
  [{ clientOnly: ['b'] }, 'success loading'],
  [{ clientOnly: true, mode: 'blocking', fallback: 'wait' }, 'wait'],
  [{ mode: 'unmount', fallback: 'wait' }, 'success success'],
])('renders withEntities %j as "%s"', async (options, text) => {
  const { posts, render } = setUpPage();
  const Container = withEntities(
    () => ({ a: posts.actions.request(1), b: posts.actions.request(2) }),
    options,
  )(({ a, b }) => `${a.status} ${b.status}`);
  expect((await render(<Container />)).text).toBe(text);
});

it.each([
  ['a quick API', instantly],
  ['a slow API', { fetchOne: slowly }],
  ['data that is never fresh', { ...instantly, ttlMs: 0 }],
])(
  'loads what a plain connected class dispatches as it is made, from %s',
  async (_, definition) => {
    const { posts, render } = setUpPage(definition);
    class View extends Component {
      constructor(props) {
        super(props);
        props.request(1);
      }
      render() {
        return this.props.status;
      }
    }
    const Container = connect((state) => posts.selectors.one(state, 1), {
      request: posts.actions.request,
    })(View);
    expect(await render(<Container />)).toMatchObject({ text: 'success', passes: 2 });
  },
);

it('resumes suspense hooks, with a boundary or without', async () => {
  const { Suspending, render } = setUpPage();
  const { text } = await render(
    <>
      <Suspense fallback="wait">
        <Suspending id={1} />
      </Suspense>
      <Suspending id={2} />
    </>,
  );
  expect(text).toBe('1:resumed 2:resumed');
});

it('renders again when an asynchronous render loads what it has shown as loading', async () => {
  const { Level, Suspending, render } = setUpPage();
  const page = [<Level key="a" />, <Suspending key="b" id={1} />];
  expect((await render(page, {}, renderWhenAllReady)).text).toBe('1:success 1:resumed');
});

it('stops at maxPasses, and says what the page was asking for', async () => {
  const { Level, render } = setUpPage();
  expect(await render(<Level last={Infinity} />, { maxPasses: 3 })).toEqual({
    ...NOTHING_AMISS,
    text: '1:success 2:success 3:loading',
    passes: 3,
    pending: ['posts.request(3)'],
  });
  expect((await render(<Level last={Infinity} />)).passes).toBe(25);
});

describe('cut short', () => {
  /** Starts a render, and disconnects its visitor once a fetch hangs. */
  async function disconnectDuring({ render, fetchOne }, page, toHtml) {
    const controller = new AbortController();
    const rendered = render(page, { signal: controller.signal }, toHtml);
    while (!fetchOne.pending.length) await new Promise(setImmediate);
    controller.abort();
    const result = await rendered;
    await flush();
    return result;
  }

  it('renders what there is at the deadline, and aborts the rest', async () => {
    jest.useFakeTimers();
    const { Level, render, fetchOne, pendingCount } = setUpPage({});
    const rendered = render(<Level last={3} />, { timeoutMs: 100 });
    await fetchOne.resolve({ id: 1 });
    await jest.advanceTimersByTimeAsync(100);
    jest.useRealTimers();
    expect(await rendered).toMatchObject({
      text: '1:success 2:loading',
      timedOut: true,
      pending: ['posts.request(2)'],
    });
    expect([fetchOne.calls[1].isAborted, pendingCount()]).toEqual([true, 0]);
  });

  it.each([
    ['renderToString', renderToString],
    ['an asynchronous render', renderWhenAllReady],
  ])('gives the fallback of %s, and starts no fetch afterwards', async (_, toHtml) => {
    const made = setUpPage({});
    const page = (
      <Suspense fallback="wait">
        <made.Suspending id={1} />
      </Suspense>
    );
    expect(await disconnectDuring(made, page, toHtml)).toMatchObject({
      text: 'wait',
      timedOut: true,
      pending: ['posts.request(1)'],
    });
    expect(made.fetchOne.calls.map(({ isAborted }) => isAborted)).toEqual([true]);
  });

  it('rejects, naming the request, when no boundary can stand in for it', async () => {
    const made = setUpPage({});
    await expect(disconnectDuring(made, <made.Suspending id={1} />)).rejects.toMatchObject({
      code: 'timeout',
      message: expect.stringContaining('posts.request(1)'),
    });
  });
});

describe('rejects', () => {
  it("with a component's error, or a suspense hook's", async () => {
    const { Suspending, render } = setUpPage({ fetchOne: () => null });
    const Broken = () => JSON.parse('{');
    await expect(render(<Broken />)).rejects.toThrow(SyntaxError);
    await expect(render(<Suspending id={1} />)).rejects.toMatchObject({ code: 'not_found' });
  });

  it('when no saga is running', async () => {
    const { Level, store } = setUpPage();
    const bare = createStore(combineReducers({ entities: store.entities.reducer }));
    const rendered = renderUntilSettled(bare, () => renderToString(under(bare, <Level />)));
    await expect(rendered).rejects.toThrow(/No saga is running for posts\/request/);
  });

  it.each([0, NaN])('a maxPasses of %p', async (maxPasses) => {
    await expect(setUpPage().render(null, { maxPasses })).rejects.toThrow(/maxPasses must be/);
  });
});
