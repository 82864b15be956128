/** What the suites need besides `npm ci`. Each imports late, since its packages may be only just there. */
export const INSTALLERS = {
  async editor() {
    (await import('./browser.mjs')).installBrowser();
    (await import('./code-server.mjs')).installCodeServer();
  },
  matrix: async () => (await import('../../test/matrix/installs.mjs')).installAll(),
  wine: async () => (await import('../../test/wine/wine.mjs')).installWine(),
};
