// A loader that carries out plans of file operations, each in a folder of its own, and tells what
// came of each operation. It runs once in an inspection, and once on the real disk.
const fs = require('fs');
const path = require('path');
const { promisify } = require('util');

const inForm = (form, method) =>
  ({
    sync: fs[`${method}Sync`],
    promise: fs.promises[method],
    callback: promisify(fs[method]),
  })[form];

const kindOf = (it) => (it.isDirectory() ? 'folder' : it.isFile() ? 'file' : 'link');
/** Only the times that a plan has set are the same in both runs. */
const describeStats = (stats) =>
  stats && [
    kindOf(stats),
    stats.mode.toString(8),
    stats.isFile() && [stats.size, stats.mtimeMs < 1e7 && stats.mtimeMs],
  ];
const describeEntry = (it) =>
  typeof it === 'string' ? it : `${path.join(it.parentPath, it.name)} ${kindOf(it)}`;

/** Opens a file, does one thing with it, and tells its stats. */
async function withOpen(form, file, flags, action, ...args) {
  const opened = await inForm(form, 'open')(file, flags);
  const call = (method, ...values) =>
    form === 'promise'
      ? opened[method.replace(/^f/, '')](...values)
      : inForm(form, method)(opened, ...values);
  try {
    await call(action, ...args);
    return describeStats(await call('fstat'));
  } finally {
    await call('close');
  }
}

const SPECIAL = {
  open: withOpen,
  exists: (form, file) => (form === 'sync' ? fs.existsSync : promisify(fs.exists))(file),
  stat: async (form, file) => describeStats(await inForm(form, 'stat')(file)),
  lstat: async (form, file) => describeStats(await inForm(form, 'lstat')(file)),
  readdir: async (form, ...args) =>
    (await inForm(form, 'readdir')(...args)).map(describeEntry).sort(),
  async opendir(form, folder) {
    const entries = [];
    for await (const it of await inForm(form, 'opendir')(folder)) entries.push(describeEntry(it));
    return entries.sort();
  },
  async mkdtemp(form, prefix) {
    const made = await inForm(form, 'mkdtemp')(prefix);
    const stats = describeStats(fs.statSync(made));
    fs.rmdirSync(made);
    return [made.slice(0, -6), stats];
  },
  // Node's versions differ in whether this is an absolute path.
  async mkdir(form, ...args) {
    const first = await inForm(form, 'mkdir')(...args);
    return first && path.resolve(first);
  },
  async stream(_form, file, flags) {
    return (await fs.createReadStream(file, { flags }).toArray()).join('');
  },
  chdir(_form, folder) {
    const before = process.cwd();
    process.chdir(folder);
    try {
      return [process.cwd(), fs.readdirSync('.'), fs.readdirSync('..')];
    } finally {
      process.chdir(before);
    }
  },
};

const treeOf = (folder) =>
  fs.readdirSync(folder).map((name) => {
    const file = path.join(folder, name);
    const stats = fs.lstatSync(file);
    if (stats.isSymbolicLink()) return [name, fs.readlinkSync(file)];
    const content = stats.isFile() ? fs.readFileSync(file, 'utf8') : treeOf(file);
    return [name, describeStats(stats), content];
  });

module.exports = async function (text) {
  const root = process.cwd();
  const outcomes = [];
  for (const [index, plan] of JSON.parse(text).entries()) {
    process.chdir(path.join(root, `worlds/${index}/w`));
    const seen = [];
    for (const [form, [method, ...args]] of plan) {
      const step = `${form} ${method} ${JSON.stringify(args)}`;
      try {
        const run = SPECIAL[method]?.bind(undefined, form) ?? inForm(form, method);
        seen.push(`${step} gives ${JSON.stringify(await run(...args))}`);
      } catch (error) {
        const isLeaking = /shadow/.test(error.message + error.path + error.dest);
        seen.push(`${step} fails with ${error.code ?? error.stack}${isLeaking ? error : ''}`);
      }
    }
    outcomes.push([...seen, JSON.stringify(treeOf('..'))]);
  }
  process.chdir(root);
  return JSON.stringify({ node: process.version, outcomes });
};
