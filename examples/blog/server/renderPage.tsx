import { dehydrate } from 'entity-saga';
import type { ApiContext } from 'entity-saga/sagas';
import { drain, renderUntilSettled, serializeForHtml } from 'entity-saga/server';
import { renderToStaticMarkup, renderToString } from 'react-dom/server';
import { Provider } from 'react-redux';
import { App, type Visit } from '../app/App.js';
import { matchRoute, requestsOf, statusOf, titleOf } from '../app/routes.js';
import { createBlogStore } from '../app/store.js';

/** One visit, from an empty store to a whole document. `signal` aborts its fetches. */
export async function renderPage(visit: Visit, api: ApiContext, signal: AbortSignal) {
  const { store, task } = createBlogStore(api);
  const route = matchRoute(visit.path);

  // The components would ask for these themselves. Asking first saves a render.
  for (const request of requestsOf(route)) store.dispatch(request);

  const render = () =>
    renderToString(
      <Provider store={store}>
        <App visit={visit} />
      </Provider>,
    );
  const { html } = await renderUntilSettled(store, render, { signal }).finally(() =>
    drain(store, task, { signal }),
  );

  const state = store.getState();
  const data = serializeForHtml({ snapshot: dehydrate(state.entities), visit });
  const page = renderToStaticMarkup(
    <html lang="en">
      <head>
        <meta charSet="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>{titleOf(state, route)}</title>
        <link rel="icon" href="data:," />
        <link rel="stylesheet" href="/style.css" />
        <script type="module" src="/browser.js" />
      </head>
      <body>
        <div id="root" dangerouslySetInnerHTML={{ __html: html }} />
        <script id="data" type="application/json" dangerouslySetInnerHTML={{ __html: data }} />
      </body>
    </html>,
  );
  return { status: statusOf(state, route), html: `<!doctype html>${page}` };
}
