import fs from 'node:fs';
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Problem } from '../../model/build-report';
import { FailureError } from '../../model/failure';
import { asList, asRecord, asString } from '../../model/guards';
import type { Trace } from '../../model/trace';
import { filesBelow } from '../../source/files';
import { untracked } from '../recorder/untracked';
import { fileBehind, modulesIn, type ChunkModule } from './chunks';
import { report, reportFile, ROUND_VARIABLE, type PoolEvent } from './pool';
import { joined, type Scope } from './scope';
import { placeInSettings, withoutStack } from './settings-errors';
import { leaveSheetsEmptyExcept } from './sheets';

/** The part of Next's `Project` that we use. Version 16 wraps some results in `{ value, issues }`. */
export interface NativeProject {
  entrypointsSubscribe(): AsyncIterator<unknown>;
  update(options: { env: NodeJS.ProcessEnv }): Promise<unknown>;
  shutdown(): Promise<unknown>;
}

export interface Project {
  native: NativeProject;
  /** Each has a folder of its own, so that no chunk of an earlier one is read. */
  output: string;
}

export interface Projects {
  whole: Project;
  /** Makes one that has only these routes. Missing where Turbopack cannot. */
  ofRoutes?: (routes: string[], needsNoCss: boolean) => Promise<Project>;
  /** Those keep no record of what depends on what, which is quicker, and so compile only once. */
  areForOneRound: boolean;
}

interface Endpoint {
  writeToDisk(): Promise<unknown>;
}

export interface Issue extends Problem {
  isError: boolean;
  /** It is about an import of the module's. */
  isOfImport: boolean;
}

/** What one compilation has shown. */
export interface Compiled {
  modules: ChunkModule[];
  /** By file: each run of loaders, or of PostCSS. */
  runs: Map<string, Trace[]>;
  issues: Issue[];
}

const HEARTBEAT_MS = 500;
/** Each starts from nothing, so after a few it is cheaper to compile the whole app once. */
const MOST_PARTIAL_PROJECTS = 2;

/** Compiles as much of the app as is asked for, and again only what a change of unsaved text may have changed. */
export class Compilation {
  private last?: { unsaved: string; scope: Scope; compiled: Compiled };
  private project: Project;
  private endpoints?: Endpoint[];
  private partialProjects = 0;
  private round = 0;

  constructor(
    private readonly projects: Projects,
    private readonly root: string,
    private readonly onAlive: () => void,
  ) {
    this.project = projects.whole;
  }

  async compiled(overlays: Record<string, string> = {}, wanted: Scope = {}): Promise<Compiled> {
    const { last, projects } = this;
    const unsaved = JSON.stringify(overlays);
    let scope = last ? joined(last.scope, wanted) : joined(wanted, wanted);
    if (last?.unsaved === unsaved && isDeepStrictEqual(last.scope, scope)) return last.compiled;

    leaveSheetsEmptyExcept(scope.onlyFor);
    const isSpent = this.project !== projects.whole && projects.areForOneRound;
    const hasGrown =
      last?.scope.routes !== scope.routes || last?.scope.needsNoCss !== scope.needsNoCss;
    if (!last || isSpent || hasGrown) {
      scope = await this.openProject(scope);
    } else {
      this.round++;
      report({ type: 'new-round' });
      await this.project.native.update({
        env: { ...process.env, [ROUND_VARIABLE]: String(this.round) },
      });
    }
    // Native code may take long, and only a loader that does not answer should run into the timeout.
    const heartbeat = setInterval(this.watchPools(), HEARTBEAT_MS);
    const results = await this.writeRoutes().finally(() => clearInterval(heartbeat));
    const compiled = untracked(() => this.read(results));
    this.last = { unsaved, scope, compiled };
    return compiled;
  }

  /** Gives the scope that the new project really has. */
  private async openProject(scope: Scope): Promise<Scope> {
    const { whole, ofRoutes } = this.projects;
    const { routes, needsNoCss = false } = scope;
    if (this.project !== whole) await this.project.native.shutdown();
    const isPartial = routes && ofRoutes && this.partialProjects < MOST_PARTIAL_PROJECTS;
    if (isPartial) this.partialProjects++;
    this.project = isPartial ? await ofRoutes(routes, needsNoCss) : whole;
    this.endpoints = undefined;
    fs.writeFileSync(reportFile(), '');
    return isPartial ? scope : { ...scope, routes: undefined, needsNoCss: false };
  }

  private watchPools(): () => void {
    let lastSize = -1;
    let isIdle = true;
    return () => {
      const { size = 0 } = fs.statSync(reportFile(), { throwIfNoEntry: false }) ?? {};
      const hasNews = size !== lastSize;
      lastSize = size;
      if (hasNews) {
        const count = (type: string) =>
          poolLines().filter((it) => it.startsWith(`{"type":"${type}"`)).length;
        isIdle = count('started') === count('ran');
      }
      if (hasNews || isIdle) this.onAlive();
    };
  }

  private async writeRoutes(): Promise<unknown[]> {
    const found: unknown = this.endpoints
      ? {}
      : (await this.project.native.entrypointsSubscribe().next()).value;
    this.endpoints ??= endpointsOf(asRecord(asRecord(found).value ?? found));
    return [found, ...(await Promise.all(this.endpoints.map((it) => it.writeToDisk())))];
  }

  private read(results: unknown[]): Compiled {
    const { root } = this;
    const { output } = this.project;
    const events = poolLines().map((it) => JSON.parse(it) as PoolEvent);
    const issues = issuesIn(results, root);
    if (events.length === 0 && !issues.some(({ isError }) => isError)) {
      throw new FailureError({
        kind: 'unsupported',
        code: 'missing-api',
        message: 'This Turbopack runs its loaders where Loader Chain cannot record them.',
        hint: 'Add --engine webpack, to see the chains that webpack would run.',
      });
    }
    // A chunk's name may hold a hash, so those of an earlier round may still be there. The newest counts.
    const chunks = ['server', 'static']
      .flatMap((it) => filesBelow(path.join(output, it)))
      .filter((it) => /\.(js|css)$/.test(it))
      .map((file) => ({ file, time: fs.statSync(file).mtimeMs }))
      .sort((a, b) => b.time - a.time);
    const modules = modulesIn(
      chunks.map(({ file }) => file),
      root,
    );
    return { modules, runs: latestRuns(events), issues };
  }
}

function poolLines(): string[] {
  const text = fs.existsSync(reportFile()) ? fs.readFileSync(reportFile(), 'utf8') : '';
  return text.split('\n').slice(0, -1);
}

/** A later round runs only some loaders again, and for those it replaces the earlier. */
function latestRuns(events: PoolEvent[]): Compiled['runs'] {
  let round = 0;
  const ran = events.flatMap((event) => {
    if (event.type === 'new-round') round++;
    return event.type === 'ran' ? { run: event.run, round } : [];
  });
  const keyOf = ({ resource, loaders }: Trace) =>
    JSON.stringify([resource, loaders.map((it) => it.path)]);
  const lastRounds = new Map(ran.map(({ run, round }) => [keyOf(run), round]));
  const runs: Compiled['runs'] = new Map();
  for (const { run } of ran.filter((it) => lastRounds.get(keyOf(it.run)) === it.round)) {
    const file = fileBehind(run.resourcePath) ?? run.resourcePath;
    runs.set(file, [...(runs.get(file) ?? []), run]);
  }
  return runs;
}

function endpointsOf(entrypoints: Record<string, unknown>): Endpoint[] {
  const { routes, middleware, instrumentation, pagesAppEndpoint, pagesDocumentEndpoint } =
    entrypoints;
  const all = routes instanceof Map ? [...routes.values()].map(asRecord) : [];
  const hasPages = all.some(({ type }) => type === 'page');
  return [
    ...all
      .flatMap((route) => (route.pages ? asList(route.pages).map(asRecord) : [route]))
      .map((it) => it.htmlEndpoint ?? it.endpoint),
    ...(hasPages ? [pagesAppEndpoint, pagesDocumentEndpoint] : []),
    asRecord(middleware).endpoint,
    ...Object.values(asRecord(instrumentation)),
  ].filter(Boolean) as Endpoint[];
}

function issuesIn(results: unknown[], root: string): Issue[] {
  const all = results.flatMap((it) => asList(asRecord(it).issues)).map(asRecord);
  const issues = all.flatMap(
    ({ severity, stage, filePath, title, description, source }): Issue[] => {
      const isError = /^(error|fatal|bug)$/.test(String(severity));
      const named = String(filePath).replace(/^\[project\]\/|\?.*/g, '');
      const file = fileBehind(path.join(root, named));
      // Some of Next's own files are stubs here, which the others warn of.
      if (!isError && (severity !== 'warning' || /(^|\/)node_modules\/next\//.test(named))) {
        return [];
      }
      const { line, column } = asRecord(asRecord(asRecord(source).range).start);
      const isInSource = file === path.join(root, named) && typeof line === 'number';
      const position = isInSource && { line: line + 1, column: Number(column) + 1 };
      const message = [title, description].map(plainText).filter(Boolean).join('\n');
      const location = file === undefined ? undefined : { file, ...position };
      // Version 16 reports a file of no known type at its import, and names it only in the text.
      const [, untyped] = /^(.+) doesn't have an associated module type/m.exec(message) ?? [];
      const module = (untyped && fileBehind(path.join(root, untyped))) ?? file;
      const importer = module === file ? undefined : location;
      const inSettings =
        module !== undefined && !position && placeInSettings(message, module, root);
      return [
        {
          message: withoutStack(message),
          location: inSettings || location,
          module,
          importer,
          isError,
          isOfImport: stage === 'resolve',
        },
      ];
    },
  );
  // Each route reports the issues of all its modules.
  return [...new Map(issues.map((it) => [JSON.stringify(it), it])).values()];
}

/** Turbopack's messages are trees of styled text. */
function plainText(styled: unknown): string {
  const { type, value } = asRecord(styled);
  return (
    asString(value) ??
    asList(value)
      .map(plainText)
      .join(type === 'stack' ? '\n' : '')
  );
}
