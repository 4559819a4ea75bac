import { randomUUID } from 'node:crypto';
import { request as forward, type IncomingMessage, type ServerResponse } from 'node:http';
import { pipeline } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Call } from '../app/calls.js';
import { readSwitches } from '../app/switches.js';

const SLOW_MS = 1500;
/** Loopback answers too fast for anyone to see an optimistic write, or its rollback. */
const WRITE_MS = 400;

export const VISIT_HEADER = 'x-blog-visit';

function refuse(response: ServerResponse, status: number, message: string): void {
  response.writeHead(status, { 'content-type': 'application/json' });
  response.end(JSON.stringify({ message }));
}

/**
 * Serves /api for the browser and the server's renders alike. It applies the visitor's switches,
 * and notes each render's calls for the panel. A real site needs neither.
 */
export function createGateway(apiUrl: string) {
  const logs = new Map<unknown, Call[]>();

  function note({ headers, method = '', url = '' }: IncomingMessage, response: ServerResponse) {
    const log = logs.get(headers[VISIT_HEADER]);
    if (!log) return;
    const call: Call = { id: `server-${log.length}`, from: 'server', method, url };
    log.push(call);
    response.on('finish', () => (call.outcome = response.statusCode));
  }

  async function handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { method, url: path, headers } = request;
    const { slow, failing } = readSwitches(headers.cookie);
    const left = new AbortController();
    const { signal } = left;
    response.on('close', () => response.writableFinished || left.abort());
    note(request, response);

    const delayMs = slow ? SLOW_MS : method === 'GET' ? 0 : WRITE_MS;
    if (delayMs) await sleep(delayMs, undefined, { signal }).catch(() => {});
    if (signal.aborted) return;
    if (failing) return refuse(response, 503, 'The failing API switch is on.');

    // The Host header goes along, so that the API's Link headers lead back here.
    const upstream = forward(apiUrl, { method, path, headers, signal }, (answer) => {
      response.writeHead(answer.statusCode!, { ...answer.headers, 'cache-control': 'no-store' });
      pipeline(answer, response, () => {});
    });
    upstream.on('error', () =>
      response.headersSent ? response.destroy() : refuse(response, 502, 'The API is down.'),
    );
    request.pipe(upstream);
  }

  /** Gathers the calls that carry `id` in the visit header, until `close`. */
  function openLog() {
    const id = randomUUID();
    const calls: Call[] = [];
    logs.set(id, calls);
    return { id, calls, close: () => logs.delete(id) };
  }

  return { handle, openLog };
}
