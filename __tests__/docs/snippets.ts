import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

export const root = resolve(__dirname, '../..');
export const read = (path: string) => readFileSync(join(root, path), 'utf8');

export const pages = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(root, 'docs')).map((file) => `docs/${file}`),
].filter((page) => page.endsWith('.md'));

const FENCE = /(?:<!-- from: (\S+) -->\s*)?^```(tsx?)\n([^]*?)^```/gm;

/** The TypeScript in the docs. Each is an excerpt `from` a file, or a module with a `name`. */
export const snippets = pages.flatMap((page) =>
  [...read(page).matchAll(FENCE)].map(([, from, language, code], index) => ({
    page,
    from,
    code,
    name:
      /^\/\/ (\S+\.tsx?)\n/.exec(code)?.[1] ?? `${page.replace(/\W/g, '-')}-${index}.${language}`,
  })),
);

export const modules = snippets.filter(({ from }) => !from);
