/** @jest-environment jsdom */
import './nodeGlobals';
import { act, waitFor } from '@testing-library/react';
import { lazy, Suspense, useEffect } from 'react';
import { hydrateRoot } from 'react-dom/client';
import { renderToPipeableStream, renderToString } from 'react-dom/server.node';
import { useSelector } from 'react-redux';
import { dehydrate, hydrateFromStream } from 'entity-saga';
import { Hydrate, useEntity, useSuspenseEntity } from 'entity-saga/react';
import { renderUntilSettled, serializeForHtml, streamSnapshots } from 'entity-saga/server';
import { createTestStore } from 'entity-saga/testing';
import { createResponse, under } from './serverSetup';
import { definePosts, post, run } from './setup';

const MARKUP = '</script><img src="x"><!-- é 🙂';
const problems = [];
let container;
let root;

beforeEach(() => {
  container = document.body.appendChild(document.createElement('div'));
  jest.spyOn(console, 'error').mockImplementation((message) => {
    // Only here do a server and a browser share one React, and react-redux see a window on both.
    if (!/multiple renderers|useLayoutEffect does nothing/.test(message)) problems.push(message);
  });
});
afterEach(async () => {
  await act(async () => root?.unmount());
  document.body.replaceChildren();
  root = self.__ENTITY_SAGA__ = undefined;
  jest.restoreAllMocks();
  expect(problems.splice(0)).toEqual([]);
});

/** Adds markup as a browser's parser does, running its scripts. */
function receive(html, parent = document.body) {
  const fragment = document.createRange().createContextualFragment(html);
  for (const inert of fragment.querySelectorAll('script:not([type])')) {
    inert.replaceWith(Object.assign(document.createElement('script'), { text: inert.text }));
  }
  for (const node of [...fragment.childNodes]) parent.append(node);
}

const hydratePage = (element) =>
  run(() => {
    root = hydrateRoot(container, element, { onRecoverableError: (error) => problems.push(error) });
  });

const headings = () => [...container.querySelectorAll('h2')].map((each) => each.textContent);

function setUp() {
  const { posts, fetchOne } = definePosts();
  function Post({ id, ...options }) {
    const { data, status } = useEntity(posts, id, options);
    return <h2>{data?.title ?? status}</h2>;
  }
  return { posts, fetchOne, Post, server: createTestStore([posts]) };
}

describe('a page rendered to a string', () => {
  it('hydrates with no warning and no fetch, and keeps markup in a title as text', async () => {
    const { posts, fetchOne, Post, server } = setUp();
    const page = [<Post key="a" id={1} />, <Post key="b" id={2} />];
    const rendered = renderUntilSettled(server, () => renderToString(under(server, page)));
    await fetchOne.resolve(post(1, MARKUP));
    await fetchOne.reject();
    receive((await rendered).html, container);
    const json = serializeForHtml(dehydrate(server.getState().entities));
    receive(`<script type="application/json" id="data">${json}</script>`);

    const snapshot = JSON.parse(document.getElementById('data').textContent);
    await hydratePage(
      under(createTestStore([posts]), <Hydrate snapshot={snapshot}>{page}</Hydrate>),
    );
    expect(headings()).toEqual([MARKUP, 'failure']);
    expect(document.querySelector('img')).toBeNull();
    expect(fetchOne.calls).toHaveLength(2);
  });

  it('hydrates a clientOnly hook as loading, cached or not, and then loads it', async () => {
    const { posts, fetchOne, Post, server } = setUp();
    const page = [<Post key="a" id={1} clientOnly />, <Post key="b" id={2} clientOnly />];
    receive(renderToString(under(server, page)), container);
    await hydratePage(under(createTestStore([posts], { seed: { posts: [post(1)] } }), page));
    await run(() => fetchOne.resolve(post(2)));
    expect(headings()).toEqual(['Post 1', 'Post 2']);
  });

  it("hydrates a late boundary from the provider's serverState, though the store has moved on", async () => {
    const { posts, fetchOne, Post, server } = setUp();
    const snapshot = dehydrate(
      createTestStore([posts], { seed: { posts: [post(2)] } }).getState().entities,
    );
    const Count = () => (
      <h2>{useSelector((state) => state.entities.posts.all_ids.includes('2')) + ''}</h2>
    );
    const page = (store, Late) =>
      under(
        store,
        <Hydrate snapshot={snapshot}>
          <Post id={1} />
          <Count />
          <Suspense>
            <Late id={1} />
          </Suspense>
        </Hydrate>,
        { serverState: store.getState() },
      );
    receive(renderToString(page(server, Post)), container);
    expect(headings()).toEqual(['loading', 'true', 'loading']);

    let loadCode;
    const LazyPost = lazy(() => new Promise((resolve) => (loadCode = resolve)));
    await hydratePage(page(createTestStore([posts]), LazyPost));
    await run(() => fetchOne.resolve(post(1)));
    await run(() => loadCode({ default: Post }));
    expect(headings()).toEqual(['Post 1', 'true', 'Post 1']);
  });
});

describe('a streamed page', () => {
  it.each([
    ['without', () => ({})],
    ['with', (store) => ({ serverState: store.getState() })],
  ])("has each boundary's data before it hydrates, %s serverState", async (_, propsFor) => {
    const { posts, fetchOne, server } = setUp();
    const mounted = [];
    function Post({ id }) {
      useEffect(() => void mounted.push(id), [id]);
      return <h2>{useSuspenseEntity(posts, id).data.title}</h2>;
    }
    const page = (
      <main>
        <Post id={1} />
        <Suspense fallback={<h2>wait</h2>}>
          <Post id={2} />
        </Suspense>
      </main>
    );
    const { response, take, ended } = createResponse();
    const shell = new Promise((resolve) => {
      const { pipe } = renderToPipeableStream(under(server, page), {
        onShellReady: () => resolve(pipe(streamSnapshots(server).into(response))),
      });
    });
    await waitFor(() => expect(fetchOne.pending).not.toEqual([]));
    await fetchOne.resolve(post(1));
    await shell;
    await new Promise(setImmediate);

    jest.spyOn(document, 'readyState', 'get').mockReturnValue('loading');
    receive(take(), container);
    const browser = createTestStore([posts]);
    hydrateFromStream(browser);
    await hydratePage(under(browser, page, propsFor(browser)));
    expect([headings(), mounted]).toEqual([['Post 1', 'wait'], [1]]);

    await fetchOne.resolve(post(2, MARKUP));
    await ended;
    receive(take());
    await waitFor(() => expect(mounted).toEqual([1, 2]));
    expect(headings()).toEqual(['Post 1', MARKUP]);
    expect(fetchOne.calls).toHaveLength(2);
  });
});

describe('hydrateFromStream', () => {
  const idsIn = (store) => store.getState().entities.posts.all_ids;

  function setUpStream() {
    const { posts, server } = setUp();
    const stream = streamSnapshots(server);
    const send = (record) => {
      server.dispatch(posts.actions.receive(record));
      receive(stream.script());
    };
    return { send, createStore: () => createTestStore([posts]) };
  }

  it('serves both stores when React has made two', () => {
    const { send, createStore } = setUpStream();
    const stores = [createStore(), createStore()];
    send(post(1));
    stores.forEach((store) => hydrateFromStream(store));
    send(post(2));
    expect(stores.map(idsIn)).toEqual([
      ['1', '2'],
      ['1', '2'],
    ]);
  });

  it('says why it refuses a snapshot, and applies the rest', () => {
    const { send, createStore } = setUpStream();
    self.__ENTITY_SAGA__ = [{ format: 2 }];
    send(post(1));
    const store = createStore();
    hydrateFromStream(store);
    expect(problems.splice(0).join()).toMatch(/unknown snapshot format 2/);
    expect(idsIn(store)).toEqual(['1']);
  });

  it('keeps a field named __proto__ an ordinary field', () => {
    const { send, createStore } = setUpStream();
    const store = createStore();
    hydrateFromStream(store);
    const json = '{"id":1,"counts":{"__proto__":{"n":1}}}';
    send(JSON.parse(json));
    expect(JSON.stringify(store.getState().entities.posts.by_id[1])).toBe(json);
  });
});
