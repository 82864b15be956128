import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { parse } from 'acorn';
import { buildSync } from 'esbuild';
import { cache, repository } from '../scripts/lib/shell.mjs';
import { median, megabytesOfChildren, summarize } from './measure.mjs';

/** The extension's own code, bundled as it is shipped. */
function loadSource() {
  const outfile = path.join(cache, 'bench-source.cjs');
  const modules = [
    'host/workers/dispatcher',
    'host/workers/spare',
    'host/find',
    'host/inspect/inspect',
    'host/project/discover',
    'host/project/node',
    'source/inline-requests',
  ];
  const contents = modules.map((it) => `export * from './src/${it}';`).join('');
  buildSync({
    stdin: { contents, resolveDir: repository },
    outfile,
    bundle: true,
    platform: 'node',
    mainFields: ['module', 'main'],
  });
  return createRequire(import.meta.url)(outfile);
}

function dispatcherAsInEditor({ Dispatcher, ownNode }, spare) {
  const script = path.join(repository, 'dist/worker.js');
  return new Dispatcher({ script, keepWarm: true, findNode: async () => ownNode('PATH'), spare });
}

/** Times a cold inspection, and then ten runs with other options, as the search for a guilty option makes them. */
export async function optionTrials(root, file, rounds) {
  const source = loadSource();
  const discovery = source.discover({ folder: root, roots: [root] }, {});
  const samples = { cold: [], tenTrials: [] };
  for (let round = 0; round < rounds; round++) {
    const dispatcher = dispatcherAsInEditor(source);
    const job = { request: `./${file}`, context: root };
    let startedAt = performance.now();
    const trace = await source.inspect(dispatcher, discovery, 'inspect', job, {});
    samples.cold.push({ ms: performance.now() - startedAt, mb: megabytesOfChildren() });
    const { rawRequest, loaders } = trace.children[0];
    startedAt = performance.now();
    for (let count = 0; count < 10; count++) {
      const changed = loaders.map(({ name, options }, baseIndex) => ({
        baseIndex,
        options: name === 'sass-loader' ? { ...options, additionalData: `// ${count}` } : undefined,
      }));
      const experiments = [{ rawRequest, loaders: changed }];
      const run = await dispatcher.inspect(discovery.chosen[0].project, { ...job, experiments });
      if (!run.trace.children[0]?.experiment) throw new Error('The options were not applied.');
    }
    samples.tenTrials.push({ ms: performance.now() - startedAt, mb: megabytesOfChildren() });
    await dispatcher.dispose();
  }
  return summarize(samples);
}

/** Times each search in the record of one build, as the editor makes it while that record is fresh. */
export async function laterSearches(root, texts) {
  const source = loadSource();
  const dispatcher = dispatcherAsInEditor(source);
  const discovery = source.discover({ folder: root, roots: [root] }, {});
  const search = await source.OutputSearch.build(dispatcher, discovery, {});
  await dispatcher.dispose();
  const medians = texts.map((text) => {
    const rounds = Array.from({ length: 5 }, () => {
      const { places, ms } = search.find(text, Date.now(), 100);
      if (places.length === 0) throw new Error(`${text} was not found.`);
      return ms;
    });
    return median(rounds);
  });
  search.clear();
  return medians;
}

/** About as long as a small edit of a config takes. The next spare loads its packages meanwhile. */
const EDITING_MS = 4000;

/** Times the jobs that need a new worker, where a spare waits and where none does. */
export async function withSpare(root, file, rounds) {
  const source = loadSource();
  const { Spare, discover, inspect } = source;
  const config = path.join(root, 'webpack.config.js');
  const saved = fs.readFileSync(config, 'utf8');
  const timed = async (dispatcher) => {
    const startedAt = performance.now();
    const job = { request: file, context: root, bundle: 'if-it-emits' };
    const discovery = discover({ folder: root, roots: [root] }, {});
    const { error } = await inspect(dispatcher, discovery, 'inspect', job, {});
    if (error) throw new Error(error.message);
    return { ms: performance.now() - startedAt, mb: megabytesOfChildren() };
  };

  const samples = { cold: [], afterEdit: [], trial: [], nextTrial: [] };
  for (let round = 0; round < rounds; round++) {
    const plain = dispatcherAsInEditor(source);
    samples.cold.push(await timed(plain));
    await plain.dispose();

    const dispatcher = dispatcherAsInEditor(source, new Spare());
    await timed(dispatcher);
    await pause(EDITING_MS);
    fs.writeFileSync(config, `${saved}// ${round}`);
    const { ms } = await timed(dispatcher);
    await pause(EDITING_MS);
    samples.afterEdit.push({ ms, mb: megabytesOfChildren() });
    const edits = { [config]: btoa(saved) };
    samples.trial.push(await dispatcher.aside(edits, timed));
    samples.nextTrial.push(await dispatcher.aside(edits, timed));
    await dispatcher.dispose();
  }
  fs.writeFileSync(config, saved);
  return summarize(samples);
}

/** Inspects a new revision of a file again and again, keeping its uses as the panel does while one types. */
export async function warmInspection(root, file, revision, { isUnsaved = false } = {}) {
  const source = loadSource();
  const { discover, inspect } = source;
  const dispatcher = dispatcherAsInEditor(source);
  const samples = [];
  const memory = {};
  for (let run = 0; run < 120; run++) {
    const overlays = isUnsaved ? { [path.join(root, file)]: btoa(revision(run)) } : undefined;
    if (!isUnsaved) fs.writeFileSync(path.join(root, file), revision(run));
    const startedAt = performance.now();
    memory.discovery ??= discover(
      { folder: path.dirname(path.join(root, file)), roots: [root] },
      {},
    );
    let toLastStep;
    const onUpdate = ({ steps }) => {
      const isThere = steps.some(({ loaderIndex, output }) => loaderIndex === 0 && output);
      if (isThere) toLastStep ??= performance.now() - startedAt;
    };
    const trace = await inspect(
      dispatcher,
      memory.discovery,
      'inspect',
      { request: file, context: root, bundle: 'if-it-emits', overlays },
      { memory, onUpdate },
    );
    const total = performance.now() - startedAt;
    if (trace.error) throw new Error(trace.error.message);
    samples.push({ total, toLastStep, loaders: trace.steps.reduce((sum, { ms }) => sum + ms, 0) });
    await pause(30);
  }
  await dispatcher.dispose();
  const warm = samples.slice(20);
  return {
    total: median(warm.map(({ total }) => total)),
    loaders: median(warm.map(({ loaders }) => loaders)),
    toLastStep: median(warm.map(({ toLastStep }) => toLastStep)),
    extra: median(warm.map(({ toLastStep, loaders }) => toLastStep - loaders)),
  };
}

export function lenses() {
  const { findInlineRequests } = loadSource();
  const file = (request) =>
    Array.from(
      { length: 2000 },
      (_, n) =>
        `export function f${n}(items, { limit = ${n} }) {\n  const text = require('${n % 100 ? './plain' : request}');\n  if (!items || items.length !== limit) return 'none';\n  return items.map((it) => \`\${text} \${it.name}\`);\n}\n`,
    ).join('');
  const [withBangs, without] = [file('raw-loader!./a.txt'), file('./a.txt')];
  const works = {
    acorn: () => parse(withBangs, { ecmaVersion: 'latest', sourceType: 'module' }),
    scan: () => findInlineRequests(withBangs, 'js'),
    skip: () => findInlineRequests(without, 'js'),
  };
  if (works.scan().length !== 20) throw new Error('The scan missed requests.');

  const samples = { acorn: [], scan: [], skip: [] };
  for (let round = 0; round < 60; round++) {
    for (const [name, work] of Object.entries(works)) {
      const startedAt = performance.now();
      work();
      samples[name].push(performance.now() - startedAt);
    }
  }
  return Object.fromEntries(
    Object.entries(samples).map(([name, all]) => [name, median(all.slice(10))]),
  );
}
