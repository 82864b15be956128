// Runs dist/main.js with as much of a page as style-loader needs, and prints what it did as JSON.
const fs = require('node:fs');
const path = require('node:path');

const printed = [];
const styles = [];
const element = () => {
  const children = [];
  return { children, setAttribute() {}, appendChild: (it) => children.push(it) };
};
const head = { appendChild: (style) => styles.push(style) };
globalThis.self = globalThis.window = globalThis;
const page = {
  baseURI: 'http://site/',
  querySelector: () => head,
  createElement: element,
  createTextNode: String,
};
globalThis.document = page;
console.log = (...values) => printed.push(values);

/** Each URL becomes the file behind it, so that an asset may be inlined or renamed. */
const withAssets = (text) =>
  text
    .replace(/data:image[^;]*;base64,([\w+/=]+)/g, (_, data) => `<${data}>`)
    .replace(
      /(?:http:\/\/site)?\/([\w.-]+\.(?:png|svg|woff2))/g,
      (_, name) => `<${fs.readFileSync(`dist/${name}`, 'base64')}>`,
    );

/** A generated class name is arbitrary. What counts is that the script and the sheet agree on it. */
function withClassesNumbered({ prints, extracted, injected }) {
  const classes = [...(extracted + injected).matchAll(/\.([\w-]+)\{/g)].map(([, name]) => name);
  const shared = classes.filter((name) => prints.includes(`"${name}"`));
  const numbered = (text, before, after) =>
    shared.reduce(
      (it, name, at) => it.replaceAll(before + name + after, before + at + after),
      text,
    );
  return {
    prints: numbered(prints, '"', '"'),
    extracted: numbered(extracted, '.', '{'),
    injected: numbered(injected, '.', '{'),
  };
}

process.on('beforeExit', () => {
  const extracted = fs.existsSync('dist/main.css') ? fs.readFileSync('dist/main.css', 'utf8') : '';
  const injected = styles.flatMap(({ children }) => children).join('');
  const plain = (css) =>
    withAssets(css)
      .replace(/\/\*[^]*?\*\/|[\s"']/g, '')
      .replaceAll(';}', '}');
  const result = {
    prints: withAssets(JSON.stringify(printed)),
    extracted: plain(extracted),
    injected: plain(injected),
  };
  fs.writeSync(1, JSON.stringify(withClassesNumbered(result)));
  process.exit();
});
require(path.resolve('dist/main.js'));
