import fs from 'node:fs';
import path from 'node:path';
import { emptyBuildResult, type BuildResult, type BuiltModule } from '../../model/build-report';
import { FailureError } from '../../model/failure';
import { isInstalled, listed } from '../../model/format';
import type { InspectJob } from '../../model/job';
import { joinTimes } from '../../model/loader-times';
import { parseRequest, requestForFile, splitResource } from '../../model/request';
import type { FoundUse, SearchResult, UseQuery } from '../../model/search';
import type { EngineInfo, Trace } from '../../model/trace';
import { isFile } from '../../source/files';
import type { Bundler } from '../bundler';
import type { Engine } from '../engine';
import type { LoaderObserver } from '../explorer';
import { toContent } from '../recorder/capture';
import type { ChainRecord } from '../recorder/chain-record';
import { loaderName } from '../recorder/loader-name';
import { displayOptions } from '../recorder/options';
import { untracked } from '../recorder/untracked';
import type { Rule } from '../rules/rule';
import type { Compilation, Compiled } from './compilation';
import { migrationEvidence } from './migration';
import { tryRules } from './rules';
import type { Scope } from './scope';
import { isAsExpected, joinRuns, roleOf, subjectFor, usesOf, type Use } from './uses';

/** A Next.js app whose Turbopack project has been made. */
export interface TurbopackApp {
  version: string;
  folder: string;
  compilation: Compilation;
  rules: Rule[];
  webpackRules(): Promise<Rule[]>;
  scopeFor(file: string): Promise<Scope>;
  /** Why `next build` would stop before it builds anything. */
  refusal?: string;
  /** Native code has read these, so a change to one calls for a new worker. */
  pin(files: string[]): void;
}

export function turbopackBundler(app: TurbopackApp): Bundler {
  const engine = new TurbopackEngine(app);
  return { info: engine.info, newestTested: '16.5', createEngine: () => engine.asEngine() };
}

const unsupported = (message: string, hint?: string) =>
  new FailureError({ kind: 'unsupported', message, hint });

/**
 * Turbopack cannot be asked for one module. So the routes that lead to the file are compiled, with Next's own
 * code left out, and each job is answered from what its loaders did and what its chunks hold.
 */
class TurbopackEngine {
  readonly info: EngineInfo;
  /** By file: the part of the app in which its uses were found. */
  private readonly scopes = new Map<string, Scope>();

  constructor(private readonly app: TurbopackApp) {
    this.info = { name: 'turbopack', version: app.version };
  }

  asEngine(): Engine {
    const refuse = () =>
      Promise.reject(unsupported('Turbopack builds only through the `next` command.'));
    return {
      info: this.info,
      prepare: () => undefined,
      rules: () => this.app.rules,
      findUses: (query, job) => this.findUses(query, job),
      resolve: (job, record) => Promise.resolve(this.resolve(job, record)),
      inspect: (job, record) => this.inspect(job, record),
      check: (observer) => this.check(observer),
      explore: refuse,
      build: refuse,
    };
  }

  /** With a `file`, only as much is compiled as that one needs. */
  private async compiled(job?: InspectJob, file = ''): Promise<Compiled> {
    const compiled = await this.app.compilation.compiled(job?.overlays, this.scopes.get(file));
    const files = filesOf(compiled).filter((it) => !isInstalled(it));
    this.app.pin([...new Set([...files, ...files.map((it) => path.dirname(it))])]);
    return compiled;
  }

  private usesOf(file: string, compiled: Compiled): Use[] {
    return untracked(() => usesOf(file, compiled, this.app.rules, this.app.folder));
  }

  private async findUses({ file, depth }: UseQuery, job: InspectJob): Promise<SearchResult> {
    if (file === undefined || depth === 'dry') return { uses: [], isUnsure: false };
    this.scopes.set(file, await this.app.scopeFor(file));
    const isFoundIn = (it: Compiled) =>
      this.usesOf(file, it).length + readersOf(file, it).length > 0;
    // The app may reach the file in a way that its text does not show, and a stub may not fit.
    if (!(await this.compiled(job, file).then(isFoundIn, () => false))) this.scopes.delete(file);
    const compiled = await this.compiled(job, file);
    const own = this.usesOf(file, compiled).map(toFoundUse);
    const asRead = (reader: string) =>
      this.usesOf(reader, compiled).map((use, index): FoundUse => ({
        ...toFoundUse(use, index),
        kind: 'read-by-loader',
        issuer: reader,
      }));
    return {
      uses: own.length > 0 ? own : readersOf(file, compiled).flatMap(asRead),
      isUnsure: false,
      isSettled: true,
    };
  }

  private resolve(job: InspectJob, record: ChainRecord): void {
    const { file, query } = targetOf(job);
    const { verdicts, uses } = tryRules(this.app.rules, subjectFor(file, query), this.app.folder);
    const loaders = uses.map(({ loader, options, rule }) => ({
      name: loaderName(loader),
      path: loader,
      options: displayOptions(options),
      origin: 'config' as const,
      rule: rule.path,
    }));
    record.update({ resource: file + query, resourcePath: file, loaders, rules: verdicts });
    record.notice(
      'Turbopack shows what it does with a file only when it builds it. These are the loaders that turbopack.rules should give it in the browser, without the Sass, Babel and PostCSS that Next.js adds.',
    );
  }

  private async inspect(job: InspectJob, record: ChainRecord): Promise<void> {
    if (job.debug ?? job.experiments?.length) {
      throw unsupported(
        'Turbopack runs loaders in processes of its own, where they can be neither altered nor debugged.',
        'Choose the build that ends in :webpack.',
      );
    }
    const { file, query } = targetOf(job);
    const compiled = await this.compiled(job, file);
    const all = this.usesOf(file, compiled);
    const use =
      all[Number(job.use?.key ?? NaN)] ??
      all.find(
        (it) =>
          it.subject.resourceQuery === query &&
          it.module?.layer === (job.layer ?? it.module?.layer),
      ) ??
      all[0];
    if (!use) {
      this.resolve(job, record);
      return record.update({
        loaders: [],
        source: toContent(fs.readFileSync(file)),
        notices: [
          compiled.issues.some(({ isError }) => isError)
            ? 'The build has errors, so the imports of its failing modules are unknown.'
            : 'Turbopack runs loaders only on the files that the app imports.',
        ],
      });
    }

    const { runs, module, verdicts, subject } = use;
    const { loaders, steps } = joinRuns(use);
    const source = runs[0]?.source ?? toContent(fs.readFileSync(file));
    const resource = file + (subject.resourceQuery ?? '');
    const migration = { ...this.app, webpackRules: await this.app.webpackRules() };
    record.update({
      ...{ resource, resourcePath: file, source, loaders, steps, rules: verdicts },
      request: [...loaders.map((it) => it.path), resource].join('!'),
      moduleType: module?.type ?? 'unknown',
      moduleTypeReason: 'set by Turbopack',
      sourceMaps: runs[0]?.sourceMaps,
      loaderFiles: runs.flatMap(({ loaderFiles = [] }) => loaderFiles),
      result: runs.length > 0 ? runs.at(-1)?.result : source,
      bundled: module && { text: module.code },
      evidence: { turbopack: migrationEvidence(use, loaders, migration) },
    });
    const issue = compiled.issues.find((it) => it.isError && it.module === file);
    const error = runs.find((it) => it.error)?.error;
    if (error) record.fail(error);
    else if (issue) {
      record.fail({
        kind: issue.isOfImport ? 'import' : 'parse',
        message: issue.message,
        location: issue.location,
      });
    }
    for (const notice of this.noticesFor(use, job)) record.notice(notice);
  }

  private noticesFor(use: Use, { overlays = {}, inside }: InspectJob): string[] {
    const expected = listed(use.expected.map(({ loader }) => loader)) || 'no loader';
    return [
      this.app.refusal,
      !isAsExpected(use) &&
        `By our reading of turbopack.rules, this file should get ${expected}. The steps are what Turbopack really ran, and their layer is a guess.`,
      use.runs.length === 0 &&
        (use.subject.resource ?? '') in overlays &&
        'Turbopack reads a file without loaders from the disk, so "In the bundle" shows the saved text.',
      inside && 'Under Turbopack, a step cannot be opened into its plugins.',
    ].filter((it) => typeof it === 'string');
  }

  private async check(observer: LoaderObserver): Promise<BuildResult> {
    const compiled = await this.compiled();
    const migration = { ...this.app, webpackRules: await this.app.webpackRules() };
    const uses = filesOf(compiled)
      .filter(
        (file) =>
          !isInstalled(file) ||
          compiled.runs.has(file) ||
          compiled.issues.some((it) => it.module === file),
      )
      .flatMap((file) => this.usesOf(file, compiled));
    const modules = uses.map((use): BuiltModule => {
      const { request, issuer, context, layer, loaders } = toFoundUse(use, 0);
      const { onlyInWebpack } = migrationEvidence(use, joinRuns(use).loaders, migration);
      observer.onRulesTried?.(use.subject);
      return {
        ...{ resource: request, resourcePath: use.subject.resource ?? '', loaders, chunks: [] },
        type: use.module?.type ?? 'unknown',
        size: use.module?.code.length ?? 0,
        importers: [{ request, issuer, context, layer }],
        onlyInWebpack: onlyInWebpack?.map(({ loader }) => loader),
      };
    });
    const times = [...compiled.runs].flatMap(([file, runs]) =>
      runs.flatMap(({ steps, loaders }) =>
        steps.map(({ ms, loaderIndex }) => {
          const { name = '', path = '' } = loaders[loaderIndex] ?? {};
          return { name, path, calls: 1, ms, slowest: [{ file, ms }] };
        }),
      ),
    );
    const problems = (areErrors: boolean) =>
      compiled.issues
        .filter(({ isError }) => isError === areErrors)
        .map(({ message, location, module }) => ({ message, location, module }));
    const { refusal } = this.app;
    return {
      ...emptyBuildResult(),
      modules,
      loaderTimes: joinTimes(times),
      errors: [...(refusal === undefined ? [] : [{ message: refusal }]), ...problems(true)],
      warnings: problems(false),
      notices: [
        "Every route was compiled, without Next's and React's own code. No page was rendered, and no type was checked.",
      ],
      notLookedAt: ['the rendering of pages', 'types'],
    };
  }
}

/** The files whose loaders have read this one. */
function readersOf(file: string, { runs }: Compiled): string[] {
  const hasRead = ({ steps }: Trace) => steps.some((it) => it.dependencies.includes(file));
  return [...runs].filter(([, own]) => own.some(hasRead)).map(([reader]) => reader);
}

function filesOf({ modules, runs, issues }: Compiled): string[] {
  return [
    ...new Set([
      ...modules.map(({ file }) => file),
      ...runs.keys(),
      ...issues.flatMap(({ module }) => module ?? []),
    ]),
  ];
}

function targetOf({ request, context }: InspectJob): { file: string; query: string } {
  const { loaders, prefix, resource } = parseRequest(request);
  if (loaders.length > 0 || prefix !== '') {
    throw unsupported(
      'Turbopack has no inline loaders.',
      'Give the file its loaders in turbopack.rules, or choose the build that ends in :webpack.',
    );
  }
  const { path: written, query } = splitResource(resource.text);
  const file = path.resolve(context, written);
  if (isFile(file)) return { file: fs.realpathSync(file), query };
  throw unsupported(
    `Turbopack cannot be asked to resolve a request, and ${file} is not a file.`,
    'Name the file by its path.',
  );
}

function toFoundUse(use: Use, index: number): FoundUse {
  const { resource: file = '', resourceQuery = '' } = use.subject;
  const { issuer } = use;
  const layer = use.module?.layer;
  return {
    // Only a script's code shows what it imports.
    ...(issuer === undefined
      ? { kind: 'plugin', plugin: 'Turbopack' }
      : { kind: 'import', issuer }),
    request: requestForFile(file) + resourceQuery,
    context: path.dirname(file),
    layer,
    role: layer && roleOf(layer),
    loaders: joinRuns(use).loaders.map(({ name }) => name),
    key: String(index),
    isPresumed: false,
  };
}
