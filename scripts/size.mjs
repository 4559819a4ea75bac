// Measures what the built package adds to an app's bundle, and fails past a budget.
// An argument chooses the budgets whose names hold it.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

const root = new URL('..', import.meta.url);
const { peerDependencies } = JSON.parse(readFileSync(new URL('package.json', root), 'utf8'));

const budgets = [
  {
    name: 'core and React entries',
    contents: "export * from 'entity-saga'; export * from 'entity-saga/react';",
    limit: 20_000,
  },
  {
    name: 'takeOneAndBlock alone',
    contents: "export { takeOneAndBlock } from 'entity-saga';",
    limit: 1_000,
  },
  // These have no budget, and are there to compare.
  {
    name: 'the factories and two hooks',
    contents:
      "export { createEntitySaga, combineEntitySagas } from 'entity-saga';" +
      "export { useEntity, useEntityList } from 'entity-saga/react';",
  },
  { name: 'TanStack Query', contents: "export * from '@tanstack/react-query';" },
  {
    name: 'RTK Query',
    contents: "export { createApi, fetchBaseQuery } from '@reduxjs/toolkit/query/react';",
  },
];

async function gzippedSize(contents) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: fileURLToPath(root) },
    bundle: true,
    minify: true,
    write: false,
    format: 'esm',
    target: 'es2022',
    define: { 'process.env.NODE_ENV': '"production"' },
    external: Object.keys(peerDependencies),
    // The `paths` of tsconfig.json would lead to src/ and not to the built package.
    tsconfigRaw: {},
  });
  return gzipSync(outputFiles[0].contents, { level: 9 }).length;
}

const chosen = budgets.filter(({ name }) => name.includes(process.argv[2] ?? ''));
if (!chosen.length) throw new Error(`No budget is named ${process.argv[2]}.`);

for (const { name, contents, limit } of chosen) {
  const size = await gzippedSize(contents);
  const verdict = size > limit ? `, ${size - limit} OVER BUDGET` : '';
  console.log(
    `${name}: ${size}${limit ? ` of ${limit}` : ''} bytes, minified and gzipped${verdict}`,
  );
  if (size > limit) process.exitCode = 1;
}
