import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

export const checkout = resolve(__dirname, '../..');

export const readJson = (...path: string[]) => JSON.parse(readFileSync(join(...path), 'utf8'));

/** Runs a command and gives its output, or throws with all that it printed. */
export function run(cwd: string, command: string, ...args: string[]) {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, encoding: 'utf8' });
  if (status === 0) return stdout;
  throw error ?? new Error(`${command} ${args.join(' ')} failed:\n${stdout}${stderr}`);
}

/** Names packages at the versions that the checkout has installed. */
export const asInstalled = (...names: string[]) =>
  names.map(
    (name) => `${name}@${readJson(checkout, 'node_modules', name, 'package.json').version}`,
  );

/** Makes an app in `folder` that has the fixtures and depends on `packages`. */
export function createConsumer(folder: string, packages: string[]) {
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }\n');
  cpSync(join(checkout, '__tests__/package/fixtures'), folder, { recursive: true });
  run(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...packages);
  return folder;
}

/** Commits the working tree, with nothing built or installed, in `folder`. Gives its git URL. */
export function createRepository(folder: string) {
  const leftOut = ['.git', '.next', 'dist', 'node_modules'];
  cpSync(checkout, folder, {
    recursive: true,
    filter: (path) => !leftOut.includes(basename(path)),
  });
  const settings = ['user.name=Test', 'user.email=test@example.com', 'commit.gpgsign=false'];
  run(folder, 'git', 'init', '--quiet');
  run(folder, 'git', 'add', '.');
  run(
    folder,
    'git',
    ...settings.flatMap((setting) => ['-c', setting]),
    'commit',
    '-qm',
    'Snapshot',
  );
  return `git+${pathToFileURL(folder)}`;
}
