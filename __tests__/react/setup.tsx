import { act, render } from '@testing-library/react';
import { Component, StrictMode } from 'react';
import { Provider } from 'react-redux';
import { applyMiddleware, combineReducers, legacy_createStore as createStore } from 'redux';
import createSagaMiddleware from 'redux-saga';
import { combineEntitySagas, createEntitySaga } from 'entity-saga';
import { createTestStore, flush, manualFetcher } from 'entity-saga/testing';

export const post = (id, title = `Post ${id}`) => ({ id, title });

/** Lets loads run on after `step`, and React commit what follows from them. */
export async function run(step = () => {}) {
  await act(async () => {
    await step();
    await flush();
  });
  await act(flush);
}

export const advance = (ms) => run(() => jest.advanceTimersByTimeAsync(ms));

/** Fakes the clock, and fails any test in which React or the library logs an error. */
export function setUpReactTests() {
  const logged = [];
  beforeEach(() => {
    jest.useFakeTimers();
    logged.length = 0;
    jest.spyOn(console, 'error').mockImplementation((...args) => logged.push(args.join(' ')));
    jest.spyOn(console, 'warn').mockImplementation((...args) => logged.push(args.join(' ')));
  });
  afterEach(() => {
    jest.restoreAllMocks();
    jest.useRealTimers();
    expect(logged).toEqual([]);
  });
  /** Takes the messages so far, for a test that expects some. */
  return () => logged.splice(0);
}

export function definePosts(definition = {}) {
  const fetchers = {
    fetchOne: manualFetcher(),
    fetchList: manualFetcher(),
    update: manualFetcher(),
    remove: manualFetcher(),
  };
  const posts = createEntitySaga({ name: 'posts', retry: false, ...fetchers, ...definition });
  return { posts, ...fetchers };
}

/** Renders under a provider, and by default under StrictMode. */
export async function mountOn(store, element, { strict = true } = {}) {
  const wrapper = ({ children }) => <Provider store={store}>{children}</Provider>;
  const wrap = (child) => wrapper({ children: child });
  const tree = (child) => (strict ? <StrictMode>{wrap(child)}</StrictMode> : wrap(child));
  let view;
  await run(() => void (view = render(tree(element))));
  return {
    ...view,
    text: () => view.container.textContent,
    show: (next) => run(() => view.rerender(tree(next))),
  };
}

export function setUp(definition = {}, storeOptions = {}) {
  const defined = definePosts(definition);
  const store = createTestStore([defined.posts], storeOptions);
  return { ...defined, store, mount: (element, options) => mountOn(store, element, options) };
}

/** A store whose saga the test starts, if at all. */
export function storeWithoutSaga(resources) {
  const entities = combineEntitySagas(resources);
  const middleware = createSagaMiddleware();
  const store = createStore(
    combineReducers({ entities: entities.reducer }),
    applyMiddleware(middleware),
  );
  return { store, startSaga: () => middleware.run(entities.rootSaga) };
}

/** A component that calls a hook with its props, and keeps each render's result. */
export function spyOnHook(useHook) {
  const results = [];
  function Spy(props) {
    results.push(useHook(props));
    return null;
  }
  return { Spy, results, latest: () => results.at(-1) };
}

export const withoutRepeats = (items) => items.filter((item, i) => !i || item !== items[i - 1]);

export class Boundary extends Component {
  state = { error: undefined };

  static getDerivedStateFromError(error) {
    return { error };
  }

  render() {
    const { error } = this.state;
    return error ? `caught ${error.code}: ${error.message}` : this.props.children;
  }
}
