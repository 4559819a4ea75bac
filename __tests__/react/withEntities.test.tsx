/** @jest-environment jsdom */
import { Component, createRef, forwardRef, memo } from 'react';
import { connect } from 'react-redux';
import { prepare, withEntities } from 'entity-saga/react';
import { flush, httpError } from 'entity-saga/testing';
import { Boundary, post, run, setUp, setUpReactTests, storeWithoutSaga } from './setup';

const takeLogged = setUpReactTests();

function setUpContainer(options, definition, storeOptions) {
  const made = setUp(definition, storeOptions);
  const life = [];
  const renders = [];
  class View extends Component {
    componentDidMount() {
      life.push('mount');
    }
    componentWillUnmount() {
      life.push('unmount');
    }
    render() {
      renders.push(this.props);
      return this.props.post?.data?.title ?? this.props.post?.status ?? 'no entry';
    }
  }
  const { request } = made.posts.actions;
  const Container = withEntities(
    ({ id, otherId }) => ({
      post: id ? request(id) : null,
      other: otherId ? request(otherId) : null,
    }),
    options,
  )(View);
  return { ...made, View, Container, life, renders };
}

const askedIds = (fetcher) => fetcher.calls.map(({ args }) => args[0]);

describe('withEntities', () => {
  it('passes own props, each result, and isInitializing until every entry has an answer', async () => {
    const { Container, fetchOne, renders, mount } = setUpContainer();
    await mount(<Container id={1} otherId={2} />);
    expect(renders[0]).toMatchObject({ id: 1, isInitializing: true, post: { status: 'loading' } });
    await run(() => fetchOne.resolve(post(1)));
    expect(renders.at(-1)).toMatchObject({ isInitializing: true, post: { data: post(1) } });
    await run(() => fetchOne.reject());
    expect(renders.at(-1)).toMatchObject({ isInitializing: false, other: { status: 'failure' } });
    expect(askedIds(fetchOne)).toEqual([1, 2]);
  });

  it('skips a null entry', async () => {
    const { Container, fetchOne, renders, mount } = setUpContainer();
    await mount(<Container />);
    expect(renders.at(-1)).toEqual({ post: undefined, other: undefined, isInitializing: false });
    expect(fetchOne.calls).toHaveLength(0);
  });

  it('compares requests by value, and leaves one alone when another changes', async () => {
    const { Container, fetchOne, mount } = setUpContainer({}, { ttlMs: 0 });
    const { show } = await mount(<Container id={1} />);
    await run(() => fetchOne.resolve(post(1)));
    await show(<Container id={1} colour="red" />);
    await show(<Container id={1} otherId={2} />);
    expect(askedIds(fetchOne)).toEqual([1, 2]);
  });

  it('does not render for changes to other records', async () => {
    const { Container, posts, store, fetchOne, renders, mount } = setUpContainer();
    await mount(<Container id={1} />, { strict: false });
    await run(() => fetchOne.resolve(post(1)));
    await run(() => store.dispatch(posts.actions.receive(post(2))));
    expect(renders).toHaveLength(2);
  });

  it('serves two entries for one request', async () => {
    const { Container, fetchOne, mount } = setUpContainer();
    const { show, text } = await mount(<Container id={1} otherId={1} />);
    await show(<Container id={1} />);
    await run(() => fetchOne.resolve(post(1)));
    expect(text()).toBe('Post 1');
  });

  it('makes requests from the state, and is initializing all the way', async () => {
    const { posts, fetchOne, mount } = setUp();
    const Container = withEntities(
      (_, state) => {
        const nextId = posts.selectors.byId(state, 1)?.nextId;
        return { first: posts.actions.request(1), next: nextId && posts.actions.request(nextId) };
      },
      { mode: 'blocking', fallback: 'wait' },
    )(({ next }) => next.data.title);
    const { text } = await mount(<Container />);
    await run(() => fetchOne.resolve({ id: 1, nextId: 2 }));
    expect(text()).toBe('wait');
    await run(() => fetchOne.resolve(post(2)));
    expect(text()).toBe('Post 2');
  });

  it('forwards a ref to a class and through forwardRef', async () => {
    const { Container, View, mount } = setUpContainer();
    const Field = withEntities(() => ({}))(forwardRef((_, ref) => <input ref={ref} />));
    const [instance, input] = [createRef(), createRef()];
    await mount([<Container key="a" ref={instance} />, <Field key="b" ref={input} />]);
    expect(instance.current).toBeInstanceOf(View);
    expect(input.current.tagName).toBe('INPUT');
    expect(Container.displayName).toBe('withEntities(View)');
  });

  it.each([
    ['async', ['loading', 'Post 1', 'loading', 'Post 2'], ['mount']],
    ['blocking', ['wait', 'Post 1', 'loading', 'Post 2'], ['mount']],
    ['unmount', ['wait', 'Post 1', 'wait', 'Post 2'], ['mount', 'unmount', 'mount']],
  ])('in mode %s shows %j', async (mode, shown, lifeCycle) => {
    const { Container, fetchOne, life, mount } = setUpContainer({ mode, fallback: 'wait' });
    const { show, text } = await mount(null, { strict: false });
    const texts = [];
    for (const id of [1, 2]) {
      await show(<Container id={id} />);
      texts.push(text());
      await run(() => fetchOne.resolve(post(id)));
      texts.push(text());
    }
    expect(texts).toEqual(shown);
    expect(life).toEqual(lifeCycle);
  });

  it('stays mounted through a refresh in mode unmount', async () => {
    const made = setUpContainer({ mode: 'unmount' }, {}, { seed: { posts: [post(1)] } });
    await made.mount(<made.Container id={1} />, { strict: false });
    await run(() => made.store.dispatch(made.posts.actions.invalidate(1)));
    expect(made.fetchOne.pending).toHaveLength(1);
    expect(made.life).toEqual(['mount']);
  });

  it('keeps its first requests with reinitialize: false', async () => {
    const { Container, fetchOne, mount } = setUpContainer({ reinitialize: false });
    const { show, text } = await mount(<Container id={1} />);
    await show(<Container id={2} />);
    await run(() => fetchOne.resolve(post(1)));
    expect(text()).toBe('Post 1');
    expect(askedIds(fetchOne)).toEqual([1]);
  });

  it.each([
    [true, []],
    [['post'], [2]],
  ])('fetches no serverOnly entry in the browser, given %j', async (serverOnly, ids) => {
    const { Container, fetchOne, mount } = setUpContainer({ serverOnly });
    const { text } = await mount(<Container id={1} otherId={2} />);
    expect(text()).toBe('idle');
    expect(askedIds(fetchOne)).toEqual(ids);
  });

  it('tells onError of each failure once', async () => {
    const onError = jest.fn();
    const { Container, posts, store, fetchOne, mount } = setUpContainer({ onError });
    const { show } = await mount(<Container id={1} />);
    await run(() => fetchOne.reject(httpError(500)));
    await show(<Container id={1} colour="red" />);
    expect(onError.mock.calls).toMatchObject([[{ status: 500 }, 'post', { id: 1 }]]);
    await run(() => store.dispatch(posts.actions.invalidate(1)));
    await run(() => fetchOne.reject(httpError(500)));
    expect(onError).toHaveBeenCalledTimes(2);
  });

  it('tells onError of every entry whose record is removed', async () => {
    const onError = jest.fn();
    const made = setUpContainer({ onError }, {}, { seed: { posts: [post(1), post(2)] } });
    await made.mount(<made.Container id={1} otherId={2} />);
    for (const id of [1, 2]) await run(() => made.store.dispatch(made.posts.actions.evict(id)));
    expect(onError.mock.calls.map(([, name]) => name)).toEqual(['post', 'other']);
  });

  it('refuses an unknown mode', () => {
    expect(() => withEntities(() => ({}), { mode: 'lazy' })).toThrow(/mode must be/);
  });

  it.each([
    ['no object', () => undefined, /expected an object of requests, but got undefined/],
    ['a write', ({ remove }) => ({ post: remove(1) }), /withEntities: post: expected a request/],
    ['an uncalled creator', ({ request }) => ({ post: request }), /withEntities: post: expected/],
  ])('refuses a mapping that gives %s', async (_, map, message) => {
    const { posts, mount } = setUp();
    const Container = withEntities(() => map(posts.actions))(() => null);
    const { text } = await mount(
      <Boundary>
        <Container />
      </Boundary>,
    );
    takeLogged();
    expect(text()).toMatch(message);
  });
});

describe('prepare', () => {
  const fetchOne = async (id) => post(id);

  it('loads without rendering, through connect and memo, less clientOnly entries', async () => {
    const { Container, store, renders } = setUpContainer({ clientOnly: ['other'] }, { fetchOne });
    const result = await prepare(store, connect()(memo(Container)), { id: 1, otherId: 2 });
    expect(result).toEqual({ timedOut: false, pending: [], failed: [] });
    expect(store.getState().entities.posts.all_ids).toEqual(['1']);
    expect(renders).toEqual([]);
  });

  /** Asks for the record after the last one loaded, up to `last`. */
  const chainOver = (posts) =>
    withEntities(({ last }, state) => ({
      next: posts.actions.request(Math.min(last, posts.selectors.all(state).length + 1)),
    }))(() => null);

  it('follows requests that depend on answers, and names where it gives up', async () => {
    const { posts, store } = setUp({ fetchOne });
    await prepare(store, chainOver(posts), { last: 3 });
    expect(store.getState().entities.posts.all_ids).toEqual(['1', '2', '3']);
    const { pending } = await prepare(store, chainOver(posts), { last: Infinity });
    expect(pending).toEqual(['posts.request(29)']);
  });

  it('has one deadline for all its rounds', async () => {
    const { posts, store, fetchOne } = setUp();
    const onDone = jest.fn();
    void prepare(store, chainOver(posts), { last: 3 }, { timeoutMs: 100 }).then(onDone);
    await jest.advanceTimersByTimeAsync(60);
    await fetchOne.resolve(post(1));
    await jest.advanceTimersByTimeAsync(40);
    await flush();
    expect(onDone.mock.calls).toEqual([
      [{ timedOut: true, pending: ['posts.request(2)'], failed: [] }],
    ]);
  });

  it('rejects a component that is not wrapped, and a store with no saga', async () => {
    const { Container, View, posts, store } = setUpContainer();
    await expect(prepare(store, View, {})).rejects.toThrow(/expected a component from withEnt/);
    const bare = storeWithoutSaga([posts]).store;
    await expect(prepare(bare, Container, { id: 1 })).rejects.toThrow(/No saga is running/);
  });
});

it('plain connect loads with request actions', async () => {
  const { posts, fetchOne, mount } = setUp();
  class View extends Component {
    componentDidMount() {
      this.props.request(this.props.id);
    }
    render() {
      return this.props.post.data?.title ?? this.props.post.status;
    }
  }
  const Container = connect((state, { id }) => ({ post: posts.selectors.one(state, id) }), {
    request: posts.actions.request,
  })(View);
  const { text } = await mount(<Container id={1} />);
  expect(text()).toBe('loading');
  await run(() => fetchOne.resolve(post(1)));
  expect(text()).toBe('Post 1');
  expect(fetchOne.calls).toHaveLength(1);
});
