import {
  emptyBuildResult,
  type BuildResult,
  type BuiltModule,
  type Progress,
} from '../../model/build-report';
import { traitsOf } from '../chain';
import { loaderName } from '../recorder/loader-name';
import type { ModuleRecorder } from '../recorder/module-recorder';
import { RuleCoverage } from '../rules/coverage';
import { splitIntoChunks } from './bundle/chunks';
import { ModuleGraph, numberModules, type GraphHost } from './bundle/graph';
import { findMissingExports } from './bundle/missing-exports';
import { renderChunks } from './bundle/render';
import { writeAssets } from './bundle/write';
import type { Module } from './module';
import { readEntries } from './settings';

/** Builds a bundle: resolves, loads and parses every module, splits them into chunks, and writes those. */
export async function build(
  host: GraphHost,
  report: (progress: Progress) => void,
  write = writeAssets,
): Promise<BuildResult> {
  const { settings } = host;
  const { recorder } = host.observer ?? {};
  const coverage = new RuleCoverage(settings.rules);
  const files = new Map<string, string | Buffer>();
  const clashes = new Set<string>();
  let builtCount = 0;
  const graph = new ModuleGraph({
    ...host,
    onModule(module) {
      const { chain, loaded } = module;
      if (recorder && loaded) record(module, recorder, host);
      if (chain.matching) {
        coverage.add(chain.matching.subject, chain.matching.match);
        host.observer?.onRulesTried?.(chain.matching.subject);
      }
      for (const [name, content] of loaded?.files ?? []) {
        const sameName = files.get(name);
        if (sameName !== undefined && !Buffer.from(sameName).equals(Buffer.from(content))) {
          clashes.add(name);
        }
        files.set(name, content);
      }
      builtCount++;
      report({ message: `${builtCount} modules` });
    },
  });

  const entries = await readEntries(settings.config);
  const entryModules = [];
  for (const { name, requests, layer } of entries) {
    const added = requests.map((request) =>
      graph.add({ request, context: settings.context, category: 'esm', issuerLayer: layer }),
    );
    entryModules.push({
      name,
      roots: (await Promise.all(added)).filter((root) => root !== undefined),
    });
  }
  await graph.whenComplete();

  const ids = numberModules(entryModules.flatMap(({ roots }) => roots));
  const problems = [...ids.keys()].flatMap((it) => [it.problems(), findMissingExports(it)]);
  const modules = new Map(
    [...ids.keys()]
      .filter(({ loaded }) => loaded)
      .map((it) => [it, { id: recorder?.idOf(it.key), ...toBuiltModule(it) }]),
  );
  const result: BuildResult = {
    ...emptyBuildResult(),
    errors: [...graph.errors, ...problems.flatMap(({ errors }) => errors)],
    warnings: [...graph.warnings, ...problems.flatMap(({ warnings }) => warnings)],
    notices: [...new Set([...ids.keys()].flatMap(({ loaded }) => loaded?.notices ?? []))],
    modules: [...modules.values()],
    ...coverage.resultFor([...modules.values()]),
  };
  for (const name of clashes) {
    result.errors.push({
      message: `Two modules emit different files that are both named ${name}.`,
    });
  }
  if (result.errors.length > 0) return result;

  const plan = splitIntoChunks(entryModules, ids);
  for (const { chunk, name, text } of renderChunks(plan, ids, entries, settings)) {
    if (files.has(name)) {
      const message = `Two files of the bundle are both named ${name}. Put [name] in output.filename.`;
      return { ...result, errors: [{ message }] };
    }
    files.set(name, text);
    const id = String(chunk.id);
    for (const module of chunk.modules) modules.get(module)?.chunks.push(id);
    result.chunks.push({
      id,
      name: chunk.name,
      files: [name],
      size: Buffer.byteLength(text),
      initial: chunk.isEntry,
    });
  }
  return { ...result, assets: write(settings.output.path, files) };
}

function record(module: Module, recorder: ModuleRecorder, { settings, chains }: GraphHost): void {
  const {
    key,
    chain,
    file,
    layer,
    input,
    importers: [first],
  } = module;
  const facts = {
    ...{ chain, layer, name: file, result: input, sourceMaps: settings.sourceMaps },
    rawRequest: first?.request ?? chain.resource,
    traits: traitsOf(settings.config.target, settings.skipsUnusedModules),
  };
  const isTaken = chain.links.some(({ origin }) => origin === 'config');
  const lookUp =
    first && !isTaken && settings.rules.some(({ author }) => author === 'user')
      ? chains.pathAsImported(first)
      : undefined;
  recorder.add(
    key,
    recorder.steps.take(key),
    facts,
    lookUp?.then((it) => (it === file ? undefined : it)),
  );
}

function toBuiltModule({ chain, file, input = '', importers }: Module): BuiltModule {
  return {
    resource: chain.resource,
    resourcePath: file,
    type: chain.moduleType,
    size: Buffer.byteLength(input),
    chunks: [],
    loaders: chain.links.map(({ item }) => loaderName(item.loader)),
    importers: importers.map(({ request, issuer, context, category }) => ({
      request,
      issuer,
      context,
      dependency: category,
    })),
  };
}
