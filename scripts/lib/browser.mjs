import fs from 'node:fs';
import { chromium } from 'playwright-core';
import { findOnPath, run } from './shell.mjs';

function findBrowser() {
  return [
    process.env.CHROMIUM_PATH,
    ...['chromium', 'chromium-browser', 'google-chrome'].map(findOnPath),
    '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
    chromium.executablePath(),
  ].find((file) => file && fs.existsSync(file));
}

export function installBrowser() {
  if (findBrowser()) return;
  if (findOnPath('apt-get') && process.getuid() === 0) {
    run('apt-get', ['update', '-qq']);
    run('apt-get', ['install', '-y', '-qq', 'chromium', 'fonts-dejavu-core'], {
      env: { DEBIAN_FRONTEND: 'noninteractive' },
    });
  } else {
    run('npx', ['playwright-core', 'install', 'chromium']);
  }
}

/** A browser that can reach loopback and nothing else. */
export function launchBrowser() {
  installBrowser();
  return chromium.launch({
    executablePath: findBrowser(),
    args: [
      '--disable-background-networking',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ],
  });
}
