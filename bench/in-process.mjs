import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { parse } from 'acorn';
import { buildSync } from 'esbuild';
import { cache, repository } from '../scripts/lib/shell.mjs';
import { median } from './measure.mjs';

/** The extension's own code, bundled as it is shipped. */
function loadSource() {
  const outfile = path.join(cache, 'bench-source.cjs');
  const modules = [
    'host/workers/dispatcher',
    'host/jobs/inspect',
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

/** Inspects a new revision of a file again and again, keeping its uses as the panel does while one types. */
export async function warmInspection(root, file, revision, { isUnsaved = false } = {}) {
  const { Dispatcher, discover, inspect, ownNode } = loadSource();
  const dispatcher = new Dispatcher({
    script: path.join(repository, 'dist/worker.js'),
    keepWarm: true,
    findNode: async () => ownNode('PATH'),
  });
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
    await new Promise((resolve) => setTimeout(resolve, 30));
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
