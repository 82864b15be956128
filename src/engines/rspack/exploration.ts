import path from 'node:path';
import { requestForFile, splitLoader, splitResource } from '../../model/request';
import type { Explorer, LoaderObserver, Reached } from '../explorer';
import { loaderName } from '../recorder/loader-name';
import type { RunnerContext } from '../recorder/watch-calls';
import { splitsEntries } from '../core/output';
import { withTaps } from '../core/plugin-taps';
import { aliasesOf, providedBy } from '../core/plugins';
import type { Compilation, Entries, Module } from './api';
import type { Driver } from './driver';
import { Pass, type Attempt, type PassHandler } from './pass';
import type { ImportSite } from './stand-in';

type Wants = (request: string) => boolean;

/** What is kept of a module, which is itself gone with its compilation. */
type Facts = Pick<Reached, 'file' | 'identity' | 'layer' | 'moduleType' | 'loaders'>;

interface Connection {
  origin: Omit<ImportSite, 'context'>;
  facts: Facts;
}

const importSites = new WeakMap<Reached, ImportSite>();

export const importSiteOf = (reached: Reached): ImportSite | undefined => importSites.get(reached);

/** Plugins may make their requests only once. */
const pluginRoots = new WeakMap<Driver, Reached[]>();

/** One search. Each question is a pass that builds at most one module. */
export class Exploration implements Explorer {
  constructor(
    private readonly driver: Driver,
    private readonly observer: LoaderObserver,
  ) {}

  get rules() {
    return this.driver.rules;
  }

  get outputFolder(): string {
    return this.driver.compiler.outputPath;
  }

  get aliases(): [string, string][] {
    return aliasesOf(this.driver.compiler.options.resolve);
  }

  get provided(): [string, string][] {
    return providedBy(this.driver.compiler);
  }

  async roots(kind: 'entry' | 'plugin'): Promise<Reached[]> {
    const { driver } = this;
    const { hooks } = driver.compiler;
    if (kind === 'entry') {
      // Only requests are wanted. Rspack aborts on a `dependOn` that a framework has yet to add.
      const entries = Object.fromEntries(
        Object.entries(await driver.ownEntries()).map(([name, it]) => [
          name,
          { ...it, dependOn: undefined },
        ]),
      );
      const requests = Object.values(entries).flatMap((it) => it.import ?? []);
      return this.survey(entries, kind, (request) => requests.includes(request));
    }
    const found =
      pluginRoots.get(driver) ??
      (await withTaps(hooks.make, driver.skippedTaps.make, () =>
        this.survey({}, kind, () => true),
      ));
    pluginRoots.set(driver, found);
    return found;
  }

  async alone(file: string, layer?: string): Promise<Reached[]> {
    const entries = { main: { import: [requestForFile(file)], layer } };
    return this.survey(entries, undefined, (request) => request === requestForFile(file));
  }

  async parse({ file, layer }: Reached, code: string, wants: Wants): Promise<Reached[]> {
    if (file === undefined) return [];
    const collector = new RequestCollector(({ request }) => wants(request), this.observer);
    return collector.found(await this.driver.parse(file, layer, code, collector), file);
  }

  async run(reached: Reached, wants: Wants) {
    const origin = importSiteOf(reached);
    if (!origin) return { reached: [], reads: [], failed: true };
    const collector: RequestCollector = new RequestCollector(({ request, issuer }) => {
      // A context's requests have no issuer.
      return wants(request) && (issuer === '' || issuer === collector.rootName);
    }, this.observer);
    const pass = await this.driver.request(origin, collector);
    return {
      reached: collector.found(pass, reached.file),
      reads: collector.reads,
      failed: collector.hasFailed,
    };
  }

  private async survey(entries: Entries, kind: 'entry' | 'plugin' | undefined, wants: Wants) {
    const collector = new RequestCollector(
      ({ request, issuer }) => !issuer && wants(request),
      this.observer,
    );
    const { attempts } = await this.driver.compile(entries, new Pass(collector));
    const found = attempts.map((it) => collector.describe(it)).sort(byName);
    const named = splitsEntries(this.driver.compiler) ? [] : Object.entries(entries);
    return found.map((it) => {
      const entryName = named.find(([, entry]) => entry.import?.includes(it.request))?.[0];
      return Object.assign(it, kind && { root: { kind, entryName } });
    });
  }
}

/** Builds the root of a pass, and makes modules of the wanted requests without running their loaders. */
class RequestCollector implements PassHandler {
  rootName?: string;
  reads: string[] = [];
  hasFailed = true;
  private rootIdentifier?: string;
  /** By identifier, and by resolved request for the requests that share a module. */
  private readonly facts = new Map<string | undefined, Facts>();
  private readonly links = new Map<string | undefined, Connection[]>();

  constructor(
    private readonly wants: (attempt: Attempt) => boolean,
    private readonly observer: LoaderObserver,
  ) {}

  shouldResolve(attempt: Attempt): boolean {
    return attempt.isRoot ?? this.wants(attempt);
  }

  treatmentOf({ isRoot }: Attempt) {
    return isRoot ? 'build' : 'create';
  }

  created({ isRoot, identifier, resolved }: Attempt, module: Module): void {
    const facts = factsOf(module);
    this.facts.set(identifier, facts).set(resolved?.request, facts);
    if (!isRoot) return;
    this.rootName = module.nameForCondition?.() ?? undefined;
    this.rootIdentifier = identifier;
  }

  running(_attempt: Attempt, context: RunnerContext): void {
    this.observer.observe(context);
  }

  built({ isRoot }: Attempt, module: Module): void {
    if (isRoot) this.hasFailed = !module.originalSource?.();
  }

  /** Only the graph tells apart two imports of one file that differ in their kind. */
  linked({ modules, moduleGraph }: Compilation): void {
    const linksOf = (module: Module, issuer?: string): Connection[] =>
      moduleGraph.getOutgoingConnections(module).flatMap(({ dependency, resolvedModule: to }) => {
        if (!to) return [];
        // A context has no file, and stands for the requests that it makes.
        if (to.resource === undefined) return module.resource === undefined ? [] : linksOf(to);
        const { request, category, attributes } = dependency;
        if (request === undefined) return [];
        const from = { issuer, issuerType: module.type, layer: module.layer ?? undefined };
        return {
          origin: { request, dependency: category, attributes, ...from },
          facts: factsOf(to),
        };
      });
    for (const module of modules) {
      const identifier = module.identifier();
      const isRoot = identifier === this.rootIdentifier;
      if (isRoot) this.reads = [...(module.buildInfo?.fileDependencies ?? [])];
      if (module.resource === undefined || (!isRoot && this.facts.has(identifier))) continue;
      this.links.set(identifier, linksOf(module, module.nameForCondition?.() ?? undefined));
    }
  }

  /** The requests of the pass's root, or else of its stand-in, and all that its loaders made. */
  found({ attempts, root, standIn }: Pass, file: string | undefined): Reached[] {
    const links = this.links.get((root ?? standIn)?.identifier) ?? [];
    return attempts
      .filter((it) => it !== root && it !== standIn)
      .flatMap((attempt) => {
        const { request, context, issuer, isExecuted, resolved } = attempt;
        const own = links.filter(
          ({ origin, facts }) =>
            origin.request === request &&
            (origin.issuer ?? '') === issuer &&
            facts.file === splitResource(resolved?.resource ?? '').path,
        );
        if (own.length > 0) {
          return own.map((it) => reach({ ...it.origin, context }, it.facts, file));
        }
        // The rest of those without an issuer are other entries, which plugins have added.
        return issuer || isExecuted ? [this.describe(attempt, issuer || file)] : [];
      })
      .sort(byName);
  }

  describe(attempt: Attempt, shownIssuer?: string): Reached {
    const { request, context, issuer, layer, subject, identifier, resolved } = attempt;
    const origin = { request, context, layer, issuer: issuer || undefined };
    const facts = resolved && this.facts.get(identifier ?? resolved.request);
    const named = subject?.realResource;
    const none = { file: named, identity: `${context} ${request}`, moduleType: '', loaders: [] };
    return reach(
      { ...origin, dependency: subject?.dependency ?? 'esm' },
      facts ?? none,
      shownIssuer,
    );
  }
}

/** Rspack's threads take requests up in any order, and a use must keep its number from run to run. */
function byName(a: Reached, b: Reached): number {
  const keyOf = ({ request, dependency, identity }: Reached) =>
    [request, dependency, identity].join('\n');
  return keyOf(a).localeCompare(keyOf(b), 'en');
}

function reach(origin: ImportSite, facts: Facts, issuer: string | undefined): Reached {
  const { request, context, dependency } = origin;
  const reached = { request, context, dependency, issuer, ...facts };
  // A context's request is made again as an entry, which has no issuer either.
  importSites.set(reached, origin.issuer ? origin : { ...origin, dependency: undefined });
  return reached;
}

function factsOf(module: Module): Facts {
  const file = splitResource(module.resource ?? '').path;
  return {
    file: path.isAbsolute(file) ? file : undefined,
    identity: module.identifier(),
    layer: module.layer ?? undefined,
    moduleType: module.type,
    loaders: (module.loaders ?? []).map(({ loader }) => loaderName(splitLoader(loader).path)),
  };
}
