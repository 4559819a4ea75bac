import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const commandNames = ['chromium', 'chromium-browser'];

// Without these Chromium calls its vendor's hosts at every start.
const quietFlags = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

function isExecutable(file: string) {
  try {
    accessSync(file, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** Starts the Chromium found on PATH, headless and with an empty profile. Close it when done. */
export async function launchChromium() {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const executablePath = commandNames
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .find(isExecutable);
  if (!executablePath) {
    throw new Error(
      `The browser tests need ${commandNames.join(' or ')} on PATH, and neither is there. ` +
        'On Debian: apt-get install chromium.',
    );
  }
  return chromium.launch({ executablePath, args: quietFlags });
}
