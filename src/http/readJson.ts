import type { Limits } from '../protocol/definition.js';
import { invalid } from '../protocol/errors.js';
import { DEFAULT_MAX_DEPTH } from '../protocol/json.js';

const DEFAULT_MAX_BYTES = 64 * 2 ** 20;

async function readBytes(response: Response, maxBytes: number, who: string): Promise<Uint8Array> {
  const tooLarge = (): Error =>
    invalid(`${who}: the response is larger than limits.maxBytes (${maxBytes}).`);
  if (response.bodyUsed) throw invalid(`${who}: the response's body was read already.`);
  const reader = response.body?.getReader?.();
  if (!reader) {
    // React Native and node-fetch have no web streams.
    const bytes = new Uint8Array(await response.arrayBuffer());
    if (bytes.length > maxBytes) throw tooLarge();
    return bytes;
  }
  const declared = Number(response.headers.get('content-length'));
  const chunks: Uint8Array[] = [];
  let length = 0;
  for (;;) {
    if (length > maxBytes || declared > maxBytes) {
      reader.cancel().catch(() => {});
      throw tooLarge();
    }
    const { done, value } = await reader.read();
    if (done) break;
    chunks.push(value);
    length += value.length;
  }
  const bytes = new Uint8Array(length);
  length = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, length);
    length += chunk.length;
  }
  return bytes;
}

/** A byte-order mark wins. JSON starts with ASCII, so a zero byte there also gives UTF-16 away. */
function encodingOf([first, second, third, fourth]: Uint8Array, contentType: string): string {
  if ((third === 0 && fourth === 0) || (first === 0 && second === 0)) return 'utf-32';
  if (first === 0xef && second === 0xbb) return 'utf-8';
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be';
  return /charset\s*=\s*"?([\w.:-]+)/i.exec(contentType)?.[1] ?? 'utf-8';
}

function decode(bytes: Uint8Array, encoding: string, who: string): string {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Outside streaming mode, Node 20 reads windows-1252 as Latin-1 and garbles its punctuation.
    return decoder.decode(bytes, { stream: decoder.encoding !== 'utf-8' }) + decoder.decode();
  } catch {
    throw invalid(
      `${who}: the response cannot be read as ${encoding}. Send UTF-8, or declare its charset.`,
    );
  }
}

/** Measures nesting before any parser has to, and returns whether the text stops halfway. */
function scan(text: string, maxDepth: number, who: string): boolean {
  let depth = 0;
  let inString = false;
  for (let i = 0; i < text.length; i++) {
    const char = text[i];
    if (char === '"') inString = !inString;
    else if (inString) i += char === '\\' ? 1 : 0;
    else if (char === ']' || char === '}') depth--;
    else if ((char === '[' || char === '{') && ++depth > maxDepth) {
      throw invalid(`${who}: the response is nested deeper than limits.maxDepth (${maxDepth}).`);
    }
  }
  return inString || depth > 0;
}

/**
 * The JSON in a response, whatever its content type; `undefined` for an empty body. With
 * `isOptional`, a bare word such as `OK` counts as empty too.
 */
export async function readJson(
  response: Response,
  who: string,
  limits?: Limits,
  isOptional?: boolean,
): Promise<unknown> {
  const bytes = await readBytes(response, limits?.maxBytes ?? DEFAULT_MAX_BYTES, who);
  const encoding = encodingOf(bytes, response.headers.get('content-type') ?? '');
  const text = decode(bytes, encoding, who).trim();
  if (!text || (isOptional && !'<[{'.includes(text[0]!))) return undefined;
  if (text[0] === '<') {
    const markup = text.startsWith('<?xml') ? 'XML' : 'HTML';
    throw invalid(`${who}: ${markup} came back, not JSON. Is it a login or proxy page?`);
  }
  const isCutShort = scan(text, limits?.maxDepth ?? DEFAULT_MAX_DEPTH, who);
  try {
    return JSON.parse(text);
  } catch (error) {
    // The parser's own message quotes the body, which may be private.
    const place = / at position \d+/.exec((error as Error).message)?.[0] ?? '';
    throw invalid(
      `${who}: the response is ${isCutShort ? 'truncated JSON' : `not valid JSON${place}`}.`,
    );
  }
}
