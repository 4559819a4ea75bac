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
  const declared = /charset\s*=\s*["']?([\w.:-]+)/i.exec(contentType)?.[1];
  // Any other Unicode form would have shown above, and ASCII is a part of UTF-8.
  return !declared || /^utf|ascii|^binary/i.test(declared) ? 'utf-8' : declared;
}

function decode(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Servers put this label on UTF-8 by default, and real Latin-1 text is not valid UTF-8.
    const mislabelled = decoder.encoding === 'windows-1252' && decode(bytes, 'utf-8');
    if (mislabelled) return mislabelled;
    // Outside streaming mode, Node 20 reads windows-1252 as Latin-1 and garbles its punctuation.
    return decoder.decode(bytes, { stream: decoder.encoding !== 'utf-8' }) + decoder.decode();
  } catch {
    return undefined;
  }
}

function refuseMarkup(text: string, who: string): void {
  if (text[0] !== '<') return;
  const markup = text.startsWith('<?xml') ? 'XML' : 'HTML';
  throw invalid(`${who}: ${markup} came back, not JSON. Is it a login or proxy page?`);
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

/** The parser's own message is not passed on: it quotes the body, which may be private. */
function whyNotJson(text: string, { message }: Error): string {
  const place = / at position \d+/.exec(message)?.[0] ?? '';
  const syntax = text.replace(/\\./g, '').replace(/"[^"]*"/g, '""');
  const stray = /\b(NaN|Infinity|undefined)\b|\/[/*]|```|,\s*[\]}]/.exec(syntax)?.[0];
  return `not valid JSON${place}${stray ? `: it holds "${stray.replace(/\s/g, '')}"` : ''}`;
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
  const maxDepth = limits?.maxDepth ?? DEFAULT_MAX_DEPTH;
  const encoding = encodingOf(bytes, response.headers.get('content-type') ?? '');
  const text = bytes.length ? decode(bytes, encoding)?.trim() : '';
  if (text === undefined) {
    // A page in a legacy encoding, or a cut through a character, is the cause worth naming.
    const lossy = new TextDecoder().decode(bytes).trim();
    refuseMarkup(lossy, who);
    throw invalid(
      /^[[{][^\ufffd]*\ufffd$/.test(lossy) && scan(lossy, maxDepth, who)
        ? `${who}: the response is truncated JSON.`
        : `${who}: the response cannot be read as ${encoding}. Send UTF-8, or declare its charset.`,
    );
  }
  if (!text || (isOptional && !'<[{'.includes(text[0]!))) return undefined;
  refuseMarkup(text, who);
  const isCutShort = scan(text, maxDepth, who);
  try {
    return JSON.parse(text);
  } catch (error) {
    throw invalid(
      `${who}: the response is ${isCutShort ? 'truncated JSON' : whyNotJson(text, error as Error)}.`,
    );
  }
}
