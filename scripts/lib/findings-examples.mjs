// The examples of docs/findings.md. Each is a project that a test has seen raise the finding, and its tested cure.
import fs from 'node:fs';
import path from 'node:path';
import { format, getFileInfo, resolveConfig } from 'prettier';
import pairs from '../../test/cases/pairs.mjs';
import cases, { followedByHand } from '../../test/host/checks/cases.mjs';
import { repository } from './shell.mjs';

export const PAGE = path.join(repository, 'docs/findings.md');

/**
 * For each code, the name of its case in test/host/checks, then the unchanged files that a reader
 * needs to see. A code that is not here has its example in test/cases/pairs.mjs.
 */
const RECORDED = {
  'refused-config': ['query for options'],
  'loader-not-found': ['a local loader without its dot'],
  'near-miss': ['an alias that is not there', 'src/a.js'],
  'fully-specified': ['an own .mjs file'],
  'unresolved-import': ['a polyfill that is installed', 'src/a.js'],
  'added-import': ['a misspelt runtime'],
  'url-from-partial': ['with no dot', 'src/a.scss', 'src/parts/_b.scss'],
  'no-loader': ['pattern written for the bare file name'],
  'wrong-input': ['loaders listed backwards'],
  'duplicate-loader': ['two rules add the same loaders'],
  'syntax-not-enabled': ["an interface, which Babel takes for Flow's", 'src/a.ts'],
  'symlink-miss': ['include misses a symlinked folder', 'src/kit'],
  'loader-options': ['a key that has moved'],
  'missing-plugin': ['CSS extraction'],
  'setting-needed': ["webpack's own CSS beside css-loader"],
  'bad-setting': ['a preset under its name from Babel 6'],
  'module-type-mismatch': ['an import that Babel adds', '.babelrc', 'src/a.js'],
  'bad-encoding': ['a script in UTF-16'],
  'thread-unsafe': ['a loader that emits a file'],
  'css-not-taken': ['css-loader alone', 'src/index.js'],
  'side-effects-dropped': ["the project's own sheet", 'package.json', 'src/index.js'],
  'import-skips-loader': ['@import skips postcss-loader', 'src/page.css'],
  'settings-not-read': ["PostCSS's, in a folder of its own", 'build/.postcssrc.json'],
  'broken-url': ['an empty publicPath', 'src/a.css'],
  'js-in-asset': ['file-loader on top of an asset type'],
  'code-as-asset': ['a catch-all turns code into a URL', 'src/index.js'],
  'missing-export': ['the default of an extracted CSS module'],
  'require-of-default': ['of a text', 'webpack.config.js'],
  'unbound-name': ["the classic runtime in a loader's options", 'src/a.jsx'],
  'content-first-callback': ['at once'],
  'binary-corrupted': ['a text loader on a binary file', 'webpack.config.js'],
  'source-map-dropped': ['between Sass and css-loader', 'webpack.config.js'],
  'source-map-wrong': ['a banner, with the old map', 'webpack.config.js'],
  'undeclared-dependency': ['a file, at once'],
};

/** The files of a code's broken project, those that its cure changes, and the context to show. */
function exampleOf(code) {
  const pair = pairs.find(({ finding }) => finding === code);
  if (pair) return pair;

  const [name, ...context] = RECORDED[code] ?? [];
  const given = cases.find((it) => it.finding === code && it.name === name);
  if (!given) {
    throw new Error(
      `${code} has no example. Name a case in scripts/lib/findings-examples.mjs, or add one to test/cases/pairs.mjs.`,
    );
  }
  // The fix that Loader Chain itself made, or else the finding's advice, followed by hand.
  const recording = path.join(repository, 'test/recordings', `${given.recording}.json`);
  const cured = JSON.parse(fs.readFileSync(recording, 'utf8')).cure ?? followedByHand(given);
  return { files: given.files, cured, context };
}

/** What nearly every case's config has. The page says that it is left out. */
const BOILERPLATE = /\b(mode: '\w+'|devtool: (false|'source-map')|entry: '\.\/src\/index\.js'),/g;
/** The repository's own style, so that Prettier leaves the blocks as they are. */
const STYLE = { ...(await resolveConfig(PAGE)), objectWrap: 'collapse' };

/** For each of Prettier's parsers: the language of the code block, and a comment in it. */
const SCRIPT = ['js', (text) => `// ${text}`];
const DATA = ['jsonc', SCRIPT[1]];
const LANGUAGES = {
  babel: SCRIPT,
  typescript: ['ts', SCRIPT[1]],
  json: DATA,
  css: ['css', (text) => `/* ${text} */`],
  scss: ['scss', SCRIPT[1]],
};
const PLAIN = ['text', (text) => `# ${text}`];

/** One file as a code block, with its name in the first line. */
async function codeBlock(name, content) {
  const { inferredParser } = await getFileInfo(name, {
    withNodeModules: true,
    resolveConfig: false,
  });
  // package.json has a parser of its own, which would spread it over many lines.
  const parser = inferredParser?.replace('json-stringify', 'json');
  const [language, comment] = LANGUAGES[parser] ?? PLAIN;
  const block = (title, text) => `\`\`\`${language}\n${comment(title)}\n${text}\`\`\``;
  if (typeof content.link === 'string')
    return block(`${name} is a symbolic link to ${content.link}`, '');

  const isUtf16 = Buffer.isBuffer(content) && content.readUInt16LE() === 0xfeff;
  const whole = isUtf16 ? content.toString('utf16le') : content;
  const mark = whole.startsWith('\ufeff') ? 'UTF-8 with a byte order mark' : undefined;
  const encoding = isUtf16 ? 'UTF-16' : mark;
  const text = whole.replace(/^\ufeff/, '').replace(BOILERPLATE, '');
  return block(
    encoding ? `${name}, saved as ${encoding}` : name,
    LANGUAGES[parser] ? await format(text, { ...STYLE, parser }) : `${text.trimEnd()}\n`,
  );
}

async function exampleText(code) {
  const { files, cured, context = [] } = exampleOf(code);
  const changed = Object.keys(cured).filter((name) => cured[name] !== files[name]);
  if (changed.length === 0) throw new Error(`The cure of ${code} changes no file.`);
  const absent = context.find((name) => files[name] === undefined);
  if (absent) throw new Error(`The example of ${code} has no file ${absent}.`);

  const part = async (title, names, contents) => {
    const present = names.filter((name) => contents[name] !== undefined);
    const blocks = await Promise.all(present.map((name) => codeBlock(name, contents[name])));
    return blocks.length > 0 ? [title, ...blocks] : [];
  };
  return [
    ...(await part('Given:', context, files)),
    ...(await part('**Wrong:**', changed, files)),
    ...(await part('**Right:**', changed, cured)),
  ].join('\n\n');
}

const START = '<!-- example: written by npm run findings-examples -->';
const END = '<!-- end of example -->';
const wrapped = (text) => `${START}\n\n${text}\n\n${END}`;

/**
 * The page, with today's example in each entry. An entry is a section under `### code`. Its example
 * stands between the markers, or is added at its end if it has none yet.
 */
export async function withExamples(page) {
  const sections = page.split(/^(?=#{2,3} )/m).map(async (section) => {
    const code = /^### ([a-z-]+)\n/.exec(section)?.[1];
    if (!code) return section;
    const example = wrapped(await exampleText(code));
    const [start, end] = [section.indexOf(START), section.indexOf(END)];
    if (start >= 0) return section.slice(0, start) + example + section.slice(end + END.length);
    return section.replace(/\n*$/, (ending) => `\n\n${example}${ending}`);
  });
  return (await Promise.all(sections)).join('');
}
