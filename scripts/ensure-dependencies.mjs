// Installs the locked dependencies unless they are there, so that a command works on a fresh clone.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const root = new URL('..', import.meta.url);

function readJson(path) {
  const file = new URL(path, root);
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : undefined;
}

const { dependencies, devDependencies } = readJson('package.json');
const locked = readJson('package-lock.json')?.packages;

function isInstalled(name) {
  const installed = readJson(`node_modules/${name}/package.json`);
  return installed && (!locked || installed.version === locked[`node_modules/${name}`]?.version);
}

if (!Object.keys({ ...dependencies, ...devDependencies }).every(isInstalled)) {
  console.error('Installing dependencies…');
  // No scripts: `prepare` would build, which not every command needs.
  const install = 'npm install --include=dev --no-save --ignore-scripts --no-audit --no-fund';
  const { status } = spawnSync(install, { cwd: root, stdio: 'inherit', shell: true });
  process.exitCode = status ?? 1;
}
