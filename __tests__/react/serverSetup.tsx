import { PassThrough } from 'node:stream';
import { renderToPipeableStream } from 'react-dom/server.node';
import { Provider } from 'react-redux';

export const under = (store, children, props = {}) => (
  <Provider store={store} {...props}>
    {children}
  </Provider>
);

export const textOf = (html) => html.replace(/<template.*?<\/template>|<[^>]*>/gs, '');

/** A response that keeps what is written to it. */
export function createResponse() {
  const chunks = [];
  const response = new PassThrough();
  response.on('data', (chunk) => chunks.push(chunk));
  return {
    response,
    ended: new Promise((resolve) => response.on('end', resolve)),
    /** What has been sent since the last call. */
    take: () => Buffer.concat(chunks.splice(0)).toString(),
  };
}

/** An asynchronous render, which waits for every suspended component. */
export async function renderWhenAllReady(element) {
  const { response, ended, take } = createResponse();
  await new Promise((resolve, onShellError) => {
    const { pipe } = renderToPipeableStream(element, {
      onAllReady: () => resolve(pipe(response)),
      onShellError,
      onError() {},
    });
  });
  await ended;
  return take();
}
