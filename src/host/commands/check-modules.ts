import path from 'node:path';
import type { BuildReport, Importer, Problem } from '../../model/build-report';
import type { Failure } from '../../model/failure';
import { isInstalled } from '../../model/format';
import type { Setup } from '../../model/project';
import { requestForFile } from '../../model/request';
import type { Trace } from '../../model/trace';
import { importerOfFile } from '../../source/importer';
import { withLocalImports } from '../../source/local-imports';
import { locateRequest } from '../../source/request-position';
import type { ProjectDisk } from '../checks/disk';
import { lacksBundledCode } from '../checks/examine';
import { examineRecorded } from '../checks/examine-recorded';
import type { Inspected } from '../fix';
import { fileOf } from '../fix/snapshot';
import { discoveryOf } from '../inspect/build-configs';
import { inspect } from '../inspect/inspect';
import type { BuildConfig } from '../inspect/plan';
import { runChecked } from '../inspect/run-checked';
import type { BuildRecord } from '../workers/build-record';
import type { Dispatcher } from '../workers/dispatcher';
import type { RunOptions } from '../workers/orders';
import { RecordTrees, type RequestedModule } from '../workers/record-trees';
import type { CheckCauses, Member } from './check-causes';

/**
 * How long the checks may block this process before they yield, so that an editor stays responsive.
 */
const SLICE_MS = 50;

/**
 * Runs every check on every module of one config's build. Modules that built are checked from the
 * record. A module that failed is inspected as well, since only an inspection gives the details of
 * a failure.
 */
export class ModuleChecks {
  /** Errors that the build only suspected, and that an inspection has confirmed. */
  readonly confirmed: Problem[] = [];
  /** The modules that fail for a reason that no check knows. */
  readonly unexplained: { member: Member; trace: Trace }[] = [];
  private readonly toInspect: Member[] = [];
  private lastInspected?: Inspected & { importer: Importer };

  constructor(
    private readonly dispatcher: Dispatcher,
    private readonly buildConfig: BuildConfig,
    private readonly disk: ProjectDisk,
    private readonly causes: CheckCauses,
    private readonly options: RunOptions,
  ) {}

  /**
   * For a build that did not finish: inspects the file whose loader hung or crashed, or any script
   * if the config did not load.
   */
  async explainStop(error: Failure, setup: Setup | undefined): Promise<void> {
    for (const file of error.suspects ?? this.anyScriptFor(error, setup)) {
      const member = { ...importerOfFile(file), file };
      const { trace } = await this.inspectFully(member);
      // Skip a file whose inspection does not reproduce the failure, since its findings are
      // unrelated.
      const showsStop = error.suspects ? trace.error : trace.resourcePath === '' || error.refused;
      if (!showsStop) continue;
      this.causes.addForModule(trace, member);
      if (trace.findings.length === 0 && error.kind !== 'timeout') {
        this.unexplained.push({ member, trace });
      }
      return;
    }
  }

  async checkAll(record: BuildRecord, built: BuildReport): Promise<void> {
    const trees = new RecordTrees(record, built);
    const failing = new Set(built.errors.filter((it) => it.exportName === undefined).map(fileOf));
    let pausedAt = Date.now();
    for (const [index, module] of trees.imported.entries()) {
      this.checkRecorded(module, trees, built, failing);
      if (Date.now() - pausedAt < SLICE_MS) continue;
      this.options.onProgress?.({
        message: `checking module ${index + 1} of ${trees.imported.length}`,
      });
      await new Promise(setImmediate);
      if (this.options.signal?.aborted) return;
      pausedAt = Date.now();
    }
    this.toInspect.push(...this.droppedImports(built, failing), ...withoutModule(built, failing));
    await this.inspectEach(this.toInspect, built);
    // An inspection of a module stops at the first of its imports that fails.
    await this.inspectEach(this.otherFailedImports(built), built);
  }

  /**
   * Inspects as the command `inspect` would, including the search for the real import, which the
   * trial of a fix needs.
   */
  async inspectFully(importer: Importer): Promise<Inspected> {
    const { dispatcher, options, lastInspected } = this;
    if (lastInspected?.importer === importer) return lastInspected;
    const discovery = discoveryOf(this.buildConfig);
    const job = { ...importer, bundle: 'if-it-has-urls' as const, overlays: dispatcher.overlays };
    const trace = await inspect(dispatcher, discovery, 'inspect', job, {
      ...options,
      keepsSilenced: true,
    });
    this.lastInspected = { importer, discovery, job, trace };
    return this.lastInspected;
  }

  /**
   * Inspects an import exactly as the build made it. Only a plugin's request needs a search, to
   * find its child compiler.
   */
  async inspectIn(dispatcher: Dispatcher, importer: Importer): Promise<Trace> {
    const { build, part } = this.buildConfig;
    const job = { ...importer, part, bundle: 'if-it-has-urls' as const };
    if (importer.compiler !== undefined && importer.issuer === undefined) {
      return inspect(dispatcher, discoveryOf(this.buildConfig), 'inspect', job, {
        ...this.options,
        keepsSilenced: true,
      });
    }
    const disk = dispatcher === this.dispatcher ? this.disk : undefined;
    return runChecked(dispatcher, build.project, job, { ...this.options, disk });
  }

  private checkRecorded(
    { file, importers, stored }: RequestedModule,
    trees: RecordTrees,
    { engine, setup }: BuildReport,
    failing: Set<string | undefined>,
  ): void {
    const below = stored ? [...trees.modulesBelow(stored)] : [];
    const isWhole = stored && below.every(({ result }) => result !== undefined);
    const hasError = below.some((it) => failing.has(it.file));
    const recorded = isWhole ? { ...trees.traceOf(stored), engine, setup } : undefined;
    const lacksPart = below.some((it) => trees.withUnbuiltRequests.has(it));
    const needsInspection = !recorded || hasError || lacksPart || lacksBundledCode(recorded);
    if (needsInspection) this.toInspect.push({ ...importers[0], file });
    if (!recorded || (hasError && importers.length === 1)) return;
    // If the first import is inspected, the other imports are still checked from the record.
    const skipped = hasError ? 1 : 0;
    for (const { importer, trace } of examineRecorded(recorded, importers, this.disk).slice(
      skipped,
    )) {
      if (trace.findings.length > 0) this.causes.addForModule(trace, { ...importer, file });
    }
  }

  private async inspectEach(members: Member[], { errors }: BuildReport): Promise<void> {
    const suspected = new Set(errors.filter(({ isUnconfirmed }) => isUnconfirmed).map(fileOf));
    for (const [index, given] of members.entries()) {
      if (this.options.signal?.aborted) return;
      this.options.onProgress?.({ message: `inspecting module ${index + 1} of ${members.length}` });
      const trace = await this.inspectIn(this.dispatcher, given);
      // For an import that was never built, only the inspection tells the real file.
      const member = { ...given, file: trace.resourcePath || given.file };
      this.causes.addForModule(trace, member);
      const { error } = trace;
      if (error && trace.findings.length === 0) this.unexplained.push({ member, trace });
      if (error && suspected.has(member.file)) {
        this.confirmed.push({
          message: error.message,
          location: error.location,
          module: member.file,
        });
      }
      const { request } = trace.evidence?.unresolved ?? {};
      if (request !== undefined) this.inspectedImports.add(`${member.file}\n${request}`);
    }
  }

  private readonly inspectedImports = new Set<string>();

  private otherFailedImports({ errors }: BuildReport): Member[] {
    return errors.flatMap((problem) => {
      const { request, exportName } = problem;
      const issuer = fileOf(problem);
      if (request === undefined || exportName !== undefined || issuer === undefined) return [];
      const key = `${issuer}\n${request}`;
      // Only a script's own imports are inspected. A style sheet's inspection has covered all its
      // requests, and the request for a missing loader is not in any script's text.
      const isWritten =
        /\.([cm]?[jt]sx?|vue|svelte)$/.test(issuer) &&
        locateRequest(issuer, request, this.disk.textAt(issuer));
      if (this.inspectedImports.has(key) || !isWritten || this.causes.explains(problem)) return [];
      this.inspectedImports.add(key);
      const isRequired = this.disk.asksIn(issuer).get(request)?.[0]?.text.startsWith('require');
      return {
        request,
        issuer,
        context: path.dirname(issuer),
        dependency: isRequired ? 'commonjs' : 'esm',
        file: issuer,
      };
    });
  }

  /**
   * The imports for side effects that were not built. Since 5.114, webpack does not build a module
   * whose bare import it is going to tree-shake.
   */
  private droppedImports({ modules }: BuildReport, failing: Set<string | undefined>): Member[] {
    return modules.flatMap(({ resourcePath: issuer, unbuilt = [] }) => {
      const context = path.dirname(issuer);
      const isWanted = (request: string) =>
        (!isInstalled(issuer) || /\.(?![cm]?js$)\w+$/.test(request)) &&
        this.disk
          .asksIn(issuer)
          .get(request)
          ?.some(({ form }) => form === 'bare');
      // A failing module is skipped, since its own errors cover the imports that do not resolve.
      return (failing.has(issuer) ? [] : unbuilt.filter(isWanted)).map((request) => ({
        ...{ request, issuer, context },
        file: path.resolve(context, request),
      }));
    });
  }

  /**
   * Picks a script to inspect when the config or a plugin failed. Any script will reproduce that.
   */
  private anyScriptFor({ kind }: Failure, setup: Setup | undefined): string[] {
    if (!setup?.config || (kind !== 'config' && kind !== 'plugin')) return [];
    const ofConfig = withLocalImports(setup.config);
    return this.disk.sourceFiles
      .filter((it) => /(?<!\.(config|d))\.[jt]sx?$/.test(it) && !ofConfig.has(it))
      .slice(0, 1);
  }
}

/**
 * The files whose request failed before it had a module, as when a loader is missing. The build
 * reports such an error on the importer.
 */
function withoutModule(
  { filesWithoutModule, errors }: BuildReport,
  failing: Set<string | undefined>,
): Member[] {
  return filesWithoutModule
    .filter(
      ({ issuer }) =>
        failing.has(issuer) || (failing.has(undefined) && !errors.some(({ isEntry }) => isEntry)),
    )
    .map(({ file, issuer }) => ({
      file,
      issuer,
      request: requestForFile(file),
      context: path.dirname(issuer ?? file),
    }));
}
