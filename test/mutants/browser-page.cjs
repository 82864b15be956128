// node browser-page.cjs JSDOM: opens dist/index.html, and prints what the page then shows as JSON.
const fs = require('node:fs');
const path = require('node:path');
const { JSDOM, ResourceLoader, VirtualConsole } = require(process.argv[2]);

const fileAt = (url) => path.join('dist', new URL(url, 'http://localhost:8080/').pathname);
let loading = 0;

class FromDist extends ResourceLoader {
  fetch(url) {
    loading++;
    // A page may also link to a font or a script on the web, which is never fetched.
    const content =
      new URL(url).hostname === 'localhost'
        ? fs.promises.readFile(fileAt(url))
        : Promise.resolve(Buffer.from(''));
    return Object.assign(
      content.finally(() => loading--),
      { abort() {} },
    );
  }
}

const fail = (error) => {
  console.error(error);
  process.exit(1);
};
process.on('unhandledRejection', fail);
const virtualConsole = new VirtualConsole().on(
  'jsdomError',
  (error) => error.type === 'css parsing' || fail(error),
);
const { window } = new JSDOM(fs.readFileSync('dist/index.html'), {
  url: 'http://localhost:8080/',
  runScripts: 'dangerously',
  pretendToBeVisual: true,
  resources: new FromDist(),
  virtualConsole,
  beforeParse: (page) => Object.assign(page, { TextEncoder, TextDecoder }),
});

/** An asset may be inlined or renamed, and a scoped class is named at random. */
const plain = (text) =>
  text
    .replace(/data:image[^"')]*|[\w:/.-]*[\da-f]{8,}\.(png|svg)/g, '<asset>')
    .replace(/(data-v|svelte)-\w+/g, '<scope>')
    .replace(/\/\*[^]*?\*\/|[\s"']/g, '')
    .replaceAll(';}', '}');

function report() {
  if (loading > 0) return setTimeout(report, 100);
  const { document } = window;
  const sheets = [
    ...document.querySelectorAll(
      'style, link[rel=stylesheet][href^="/"], link[rel=stylesheet]:not([href*="//"])',
    ),
  ];
  const css = sheets.map((it) =>
    it.href ? fs.readFileSync(fileAt(it.href), 'utf8') : it.textContent,
  );
  for (const script of document.querySelectorAll('script')) script.remove();
  const named = fs.readdirSync('dist').filter((it) => !/\d|\.(map|txt)$|^src_|^vendors/.test(it));
  fs.writeSync(
    1,
    JSON.stringify({ shows: plain(document.body.innerHTML), css: plain(css.join('')), named }),
  );
  process.exit();
}
window.addEventListener('load', () => setTimeout(report, 500));
