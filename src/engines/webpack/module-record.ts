import path from 'node:path';
import type { Content } from '../../model/content';
import type { InspectJob } from '../../model/job';
import { splitResource } from '../../model/request';
import { applyExperiment, describeChain } from '../chain';
import type { Module } from '../core/api';
import { attribute, linkLoaders, type Attribution } from '../core/attribution';
import { pathAsImported } from '../core/imported-path';
import type { InputFiles } from '../input-files';
import { cleanMessage, positionOf, toContent } from '../recorder/capture';
import type { ChainRecord } from '../recorder/chain-record';
import { blameOnPlugin } from '../recorder/plugin-blame';
import { describeUnresolved } from '../unresolved';
import { traitsOfCompiler, type InspectionCompiler } from './compiler';
import type { Creation } from './factory';
import { noteTypeErrors } from './type-errors';

function missingLoaderIn(error: Error, { origins }: Attribution) {
  return origins.find(({ name }) => cleanMessage(error).includes(`Can't resolve '${name}'`));
}

/** The request's file may well be there: it is one of its loaders that was not found. */
export function lacksLoader(creation: Creation, { rules, compiler }: InspectionCompiler): boolean {
  const { error, data } = creation;
  const request = data.dependencies[0]?.request ?? '';
  return Boolean(
    error && missingLoaderIn(error, attribute(creation, request, rules, compiler.context)),
  );
}

/** Tells a record what webpack does with one request, from its resolution to its parsing. */
export class ModuleRecord {
  private readonly attribution: Attribution;

  constructor(
    readonly record: ChainRecord,
    readonly creation: Creation,
    private readonly setup: InspectionCompiler,
  ) {
    const { rules, compiler } = setup;
    this.attribution = attribute(creation, record.trace.rawRequest, rules, compiler.context);
  }

  async resolved(files: InputFiles): Promise<void> {
    const { module, error, factory, data } = this.creation;
    const ofPlugin = error && blameOnPlugin(error);
    if (ofPlugin) return this.record.fail(ofPlugin);
    if (error) return this.unresolved(error);
    if (module?.resource === undefined) {
      const treatment = module ? `makes it the module "${module.identifier()}"` : 'ignores it';
      this.record.update({ moduleType: module?.type ?? '' });
      this.record.notice(`No loader runs on this request, because the config ${treatment}.`);
      return;
    }
    const file = splitResource(module.resource).path;
    if (!path.isAbsolute(file)) return;
    const [source, importedPath] = await Promise.all([
      files.read(file),
      pathAsImported(
        factory,
        { ...data, request: this.record.trace.rawRequest },
        data.dependencies[0]?.category,
        file,
      ),
    ]);
    if (source !== undefined) this.record.update({ source: toContent(source) });
    const { matching } = this.attribution;
    if (matching && importedPath !== file) matching.importedPath = importedPath;
  }

  /** The list of loaders is final. */
  ready(
    module: Module,
    job: InspectJob,
    register: (ident: string, options: unknown) => void,
  ): void {
    const { record, attribution } = this;
    const { loaders = [], resource = '' } = module;
    const linked = linkLoaders(attribution, this.creation.resolved?.loaders ?? [], loaders);
    if (linked.changes.length > 0) {
      record.notice(`A plugin changed the chain: ${linked.changes.join('; ')}.`);
    }
    const links = applyExperiment(linked.links, job, record, register);
    loaders.splice(0, loaders.length, ...links.map(({ item }) => item));
    describeChain(
      record,
      { links, resource, moduleType: module.type, matching: attribution.matching },
      traitsOfCompiler(this.setup.compiler),
    );
    record.update({ sourceMaps: Boolean(module.useSourceMap) });
  }

  built(module: Module): void {
    const { record } = this;
    const { error } = module;
    const ofPlugin = error && blameOnPlugin(error.error ?? error);
    if (ofPlugin) return record.fail(ofPlugin);
    if (error && error.name !== 'ModuleParseError') return record.conclude(error.error ?? error);
    record.conclude();

    // After a parse error, webpack 4 has replaced the source with code that throws.
    const parsed = error ? undefined : module.originalSource?.()?.source();
    const lastStep = record.trace.steps.filter(({ output }) => output).at(-1);
    record.update({
      result: parsed === undefined ? (lastStep?.output ?? record.trace.source) : toContent(parsed),
    });

    this.noteChangeAfterLoaders(lastStep?.output ?? record.trace.source);

    const [problem] = (module.getErrors ? module.getErrors() : module.errors) ?? [];
    if (!problem) return noteTypeErrors(record, this.setup.compiler.context);
    const file = record.trace.resourcePath;
    record.fail({
      kind: error ? 'parse' : 'loader',
      message: cleanMessage(problem),
      // A position in the loaders' output means nothing in the file.
      location: lastStep ? { file } : positionOf(problem, file),
    });
  }

  private noteChangeAfterLoaders(lastShown: Content | undefined): void {
    const { record } = this;
    const { result } = record.trace;
    if (!lastShown) return record.update({ source: result });
    const [before, after] = [lastShown, result].map((it) =>
      it && 'text' in it ? it.text.replace(/^\ufeff/, '') : undefined,
    );
    if (before !== undefined && after !== undefined && before !== after) {
      record.notice(
        'webpack itself, or a plugin, changed the content after the loaders. "In the bundle" shows the result.',
      );
    }
  }

  private unresolved(error: Error): void {
    const { compiler } = this.setup;
    const { context } = this.creation.data;
    const { matching } = this.attribution;
    const message = cleanMessage(error);
    const missing = missingLoaderIn(error, this.attribution);
    const { modules } = compiler.options.resolveLoader;
    const from = missing?.origin === 'inline' ? context : compiler.context;
    describeUnresolved(this.record, {
      message,
      context,
      matching,
      loader: missing && { ...missing, from, modules },
    });
  }
}
