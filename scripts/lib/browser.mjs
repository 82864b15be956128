import fs from 'node:fs';
import { chromium } from 'playwright-core';
import { findOnPath, installSystemPackages, run } from './shell.mjs';

function findBrowser() {
  return [
    process.env.CHROMIUM_PATH,
    ...['chromium', 'chromium-browser', 'google-chrome'].map(findOnPath),
    '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
    chromium.executablePath(),
  ].find((file) => file && fs.existsSync(file));
}

export function installBrowser() {
  if (findBrowser() || installSystemPackages('chromium', 'fonts-dejavu-core')) return;
  run('npx', ['playwright-core', 'install', 'chromium']);
}

/** A browser that can reach loopback and nothing else. */
export function launchBrowser() {
  installBrowser();
  return chromium.launch({
    executablePath: findBrowser(),
    args: [
      '--disable-background-networking',
      // With no graphics card, emulating one costs more than drawing without.
      '--disable-gpu',
      '--disable-software-rasterizer',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ],
  });
}
