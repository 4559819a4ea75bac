// Bundles the blog, then starts its API and its site. NODE_ENV=development gives React's warnings.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

function quit(message) {
  console.error(message);
  process.exit(1);
}

const port = process.env.PORT || '3000';
if (!/^\d+$/.test(port) || Number(port) > 65535) {
  quit(`PORT must be a number from 0 to 65535, but is "${port}". 0 picks a free port.`);
}

const mode = process.env.NODE_ENV === 'development' ? 'development' : 'production';
process.env.NODE_ENV = mode;
const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const dist = `./dist/${mode}`;

const common = {
  bundle: true,
  format: 'esm',
  target: 'es2022',
  // In place of any tsconfig.json, so that 'entity-saga' is the built package, as it is for a user.
  tsconfigRaw: { compilerOptions: { jsx: 'react-jsx' } },
};
await Promise.all([
  build({
    ...common,
    entryPoints: [here('server/index.ts')],
    outfile: here(`${dist}/server.js`),
    platform: 'node',
    packages: 'external',
  }),
  build({
    ...common,
    entryPoints: [here('browser.tsx'), here('style.css')],
    outdir: here(dist),
    minify: mode === 'production',
    define: { 'process.env.NODE_ENV': JSON.stringify(mode) },
  }),
]);

const { startApi, startSite } = await import(`${dist}/server.js`);
const api = await startApi();
const site = await startSite({
  port: Number(port),
  apiUrl: api.url,
  script: readFileSync(here(`${dist}/browser.js`), 'utf8'),
  styles: readFileSync(here(`${dist}/style.css`), 'utf8'),
}).catch((error) =>
  quit(
    error.code === 'EADDRINUSE'
      ? `Port ${port} is in use. Choose another with PORT, or a free one: PORT=0 npm start`
      : `Cannot listen on port ${port}: ${error.message}`,
  ),
);
console.log(`The blog is at ${site.url}`);
