// Packs entity-saga and installs the tarball, as a user would install a release.
// Usage: node scripts/install-library.mjs [checkout]
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const example = fileURLToPath(new URL('..', import.meta.url));
const checkout = resolve(process.argv[2] ?? join(example, '../..'));

const npm = (cwd, ...args) => execFileSync('npm', args, { cwd, stdio: 'inherit' });

const folder = mkdtempSync(join(tmpdir(), 'entity-saga-'));
try {
  npm(checkout, 'run', '--silent', 'build:if-stale');
  npm(checkout, 'pack', '--ignore-scripts', '--loglevel=error', '--pack-destination', folder);
  const tarball = join(folder, readdirSync(folder)[0]);

  // The version stays the same from pack to pack, so neither npm nor a bundler's cache can be
  // trusted to notice the change.
  for (const stale of ['node_modules/entity-saga', '.next']) {
    rmSync(join(example, stale), { recursive: true, force: true });
  }
  // Not saved: the lockfile would pin a hash that changes with every edit to the library.
  const flags = [
    '--no-save',
    '--ignore-scripts',
    '--include=dev',
    '--prefer-offline',
    '--no-audit',
    '--no-fund',
  ];
  npm(example, 'install', ...flags, tarball);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
