import type { Explorer, Reached } from '../../engines/explorer';
import { untracked } from '../../engines/recorder/untracked';
import type { FoundUse, Mention, MentionQuery, SearchResult, UseQuery } from '../../model/search';
import { readText } from '../../source/files';
import { findMentions, findRequest, pathIn } from '../../source/mentions';
import { isInside } from '../../source/paths';
import { leadsTo, targetOf } from '../../source/target';
import { generatedScripts } from './generated';
import { formOf, hasUnreachedRule, haveSameExtras } from './import-forms';
import { ImportWalk, type Arrival, type CandidateImport } from './import-walk';

export interface SearchHost {
  explorer: Explorer;
  configFiles: string[];
  /** The files that were written to the worker's view of the disk, which the parent cannot see. */
  generated(): string[];
  /** Runs work that calls plugins, which may then start only Node programs, and make no connections. */
  withPluginsRestrained<T>(work: () => Promise<T>): Promise<T>;
  ask(query: MentionQuery): Promise<Mention[]>;
}

/** Files that often mention other files, but that a build seldom reads. */
const PROSE = /\.(md|txt|json|ya?ml)$|[\\/][^.]*$/;

/** Finds the ways in which one config's build reaches a file, as far as the project's text shows them. */
export class Search {
  /** The found uses by their keys, for the inspections that follow. */
  readonly reached = new Map<string, Reached>();
  private readonly walk: ImportWalk;
  private generated?: Map<string, string>;
  /** A placeholder mention, for a request that is not in the issuer's text. */
  private unwritten?: Mention;

  constructor(
    private readonly host: SearchHost,
    private readonly query: UseQuery,
  ) {
    this.walk = new ImportWalk(host.explorer, query.depth, (file) => this.whoMentions(file));
  }

  async run(): Promise<SearchResult> {
    const { walk } = this;
    const { file, issuer } = this.query;
    await this.addRoots('entry');
    const goals = await this.goals();
    const unreached = await this.confirmEachForm(goals);

    const inConfig =
      file !== undefined && issuer === undefined ? this.placeInConfig(file) : undefined;
    const isEntry = this.uses().some(({ reached }) => reached.root);
    if (unreached.length > 0 || this.uses().length === 0 || (inConfig && !isEntry)) {
      await this.addRoots('plugin');
    }
    const found = this.uses();
    const isOfPlugin = found.some(({ reached }) => reached.root?.kind === 'plugin');
    const reachedGoal = goals.find((it) => walk.arrivalsAt(it.importer).length > 0);
    const uses = this.describe(
      found,
      inConfig ?? (isOfPlugin ? reachedGoal?.mentions[0] : undefined),
    );
    if (uses.length === 0) {
      const isSettled = walk.allArrivals.every(
        ({ reached }) => reached.file === undefined && reached.moduleType === '',
      );
      return {
        isSettled,
        uses,
        isUnsure: walk.hitLimit,
        unreachedImport: await this.unreachedImport(goals),
      };
    }
    return { uses, isUnsure: walk.hitLimit || (await this.mayHaveOtherChain(found, unreached)) };
  }

  /** Whether a use that the text does not lead to could give a chain that the found ones lack. */
  private async mayHaveOtherChain(
    found: Arrival[],
    unreached: CandidateImport[],
  ): Promise<boolean> {
    const { explorer } = this.host;
    const { file, request, depth } = this.query;
    if (file === undefined || request !== undefined || depth !== 'quick') return false;
    const known = found.map(({ reached }) => reached);
    if (hasUnreachedRule(file, explorer.rules, known)) return true;

    const chainOf = ({ loaders, moduleType }: Reached) => [...loaders, moduleType].join();
    const isNew = (it: Reached) => it.file === file && !known.map(chainOf).includes(chainOf(it));
    // With layers, a module's chain depends on how it is reached, so an importer cannot be tried
    // alone.
    if (this.walk.hasLayers) return false;
    for (const { importer, mentions } of unreached) {
      if (this.walk.arrivalsAt(importer).length > 0) continue;
      const [module] = await explorer.alone(importer);
      const code = mentions.flatMap(({ statement }) => statement ?? []).join(';\n');
      if (module && code && (await explorer.parse(module, code, () => true)).some(isNew)) {
        return true;
      }
    }
    return false;
  }

  private async addRoots(kind: 'entry' | 'plugin'): Promise<void> {
    const ask = () => this.host.explorer.roots(kind);
    const roots = await (kind === 'plugin' ? this.host.withPluginsRestrained(ask) : ask());
    for (const reached of roots) {
      const entryName = reached.role === undefined ? reached.root?.entryName : undefined;
      await this.walk.add(reached.file, { reached, isPresumed: false, entryName });
    }
  }

  /** The importers to confirm. */
  private async goals(): Promise<CandidateImport[]> {
    const { file, issuer, request = '' } = this.query;
    if (issuer === undefined) {
      const importers = file === undefined ? [] : await this.walk.candidatesFor(file);
      return importers.map((it) => ({ ...it, isGoal: true }));
    }
    const text = untracked(() => readText(issuer)) ?? '';
    const mentions = [
      ...findRequest(issuer, text, request),
      ...(file === undefined ? [] : findMentions(issuer, text, this.targetOf(file))),
    ].filter(({ specifier }) => haveSameExtras(specifier, request));
    // A loader may have written the request.
    this.unwritten = { file: issuer, line: 1, column: 1, specifier: request, kind: 'other' };
    return [
      {
        file,
        importer: issuer,
        mentions: mentions.length > 0 ? mentions : [this.unwritten],
        isGoal: true,
      },
    ];
  }

  /**
   * Confirms one import of each form (see `formOf`). Returns one import of each form whose
   * importers the build did not reach.
   */
  private async confirmEachForm(goals: CandidateImport[]): Promise<CandidateImport[]> {
    const { walk, host } = this;
    const settled = new Set<string>();
    const unreached = new Map<string, CandidateImport>();
    for (const goal of goals) {
      const form = formOf(goal, host.explorer.rules);
      if (walk.hitLimit || (settled.has(form) && !walk.hasLayers)) continue;
      await walk.confirm(goal);
      const isFromIt = ({ reached, mention }: Arrival) =>
        (mention?.file ?? reached.issuer) === goal.importer;
      const namesAnotherFile = goal.mentions[0]?.kind === 'include' && walk.refuted.has(goal);
      if (namesAnotherFile || this.uses().some(isFromIt)) settled.add(form);
      else if (this.isCode(goal) && walk.arrivalsAt(goal.importer).length === 0) {
        unreached.set(form, goal);
      }
    }
    return [...unreached].filter(([form]) => !settled.has(form)).map(([, goal]) => goal);
  }

  private isCode({ importer }: CandidateImport): boolean {
    return !PROSE.test(importer) && !this.host.configFiles.includes(importer);
  }

  private uses(): Arrival[] {
    const { file, request, issuer } = this.query;
    const arrivals = (
      request === undefined ? this.walk.arrivalsAt(file) : this.walk.allArrivals
    ).filter(({ reached }) => !reached.isElsewhere);
    const isOwn = ({ reached, mention, isRead }: Arrival) =>
      // A request from a pitching loader or for a Vue block is part of the file's own chain, unless
      // the file really imports itself.
      Boolean(isRead) || reached.issuer !== reached.file || mention?.specifier === reached.request;
    if (request === undefined) return arrivals.filter(isOwn);
    const fromIssuer = arrivals.filter(
      ({ reached, isRead }) => !isRead && (issuer === undefined || reached.issuer === issuer),
    );
    const exact = fromIssuer.filter(({ reached }) => reached.request === request);
    if (exact.length > 0 || file === undefined) return exact;
    // A loader may have added loaders of its own to a plain request, as css-loader does to an `@import`.
    const isPlain = haveSameExtras(request, '.');
    const asWritten = ({ reached, mention }: Arrival) =>
      isPlain && mention && mention !== this.unwritten ? mention.specifier : reached.request;
    return fromIssuer.filter(
      (arrival) => arrival.reached.file === file && haveSameExtras(asWritten(arrival), request),
    );
  }

  /** `ofRoot` is the place that names the file, for a use as an entry or by a plugin. */
  private describe(arrivals: Arrival[], ofRoot?: Mention): FoundUse[] {
    const found = new Map<string, FoundUse>();
    // A style sheet and the module that its pitching loader requests both read the file. The outer
    // one is shown.
    const outer = ({ reached }: Arrival): Arrival | undefined =>
      this.walk
        .arrivalsAt(reached.file)
        .find(
          (it) =>
            !it.isRead &&
            it.reached.issuer !== reached.file &&
            it.reached.layer === reached.layer &&
            !it.reached.isElsewhere,
        );
    for (const arrival of arrivals) {
      const { reached } =
        (arrival.isRead && arrival.reached.issuer === arrival.reached.file
          ? outer(arrival)
          : undefined) ?? arrival;
      const { request, context, dependency, layer, role, loaders, root, compiler, identity } =
        reached;
      const kind = arrival.isRead ? 'read-by-loader' : (root?.kind ?? 'import');
      const mention =
        kind === 'import' || (arrival.isRead && arrival.mention?.specifier)
          ? arrival.mention
          : ofRoot;
      const issuer = arrival.isRead ? reached.file : reached.issuer;
      const key = JSON.stringify([kind, compiler, issuer, request, dependency, layer]);
      const duplicateKey = arrival.isRead ? JSON.stringify([loaders, layer, compiler]) : identity;
      if (found.has(duplicateKey)) continue;
      this.reached.set(key, reached);
      found.set(duplicateKey, {
        ...{ kind, request, issuer, dependency, layer, role, loaders, key, context },
        plugin: arrival.isRead ? undefined : root?.plugin,
        location: mention && { file: mention.file, line: mention.line, column: mention.column },
        written: mention?.kind === 'pattern' ? undefined : mention?.specifier,
        isPresumed: arrival.isPresumed,
        entryName: arrival.entryName,
      });
    }
    return [...found.values()];
  }

  private async unreachedImport(goals: CandidateImport[]): Promise<FoundUse | undefined> {
    const isImport = (it: CandidateImport) =>
      this.isCode(it) && it.mentions.some(({ kind }) => kind !== 'other');
    const goal = this.query.issuer === undefined ? goals.find(isImport) : goals[0];
    if (!goal || this.walk.arrivalsAt(goal.importer).length > 0) return undefined;
    await this.addAlone(goal.importer, true);
    return this.describe(this.uses())[0];
  }

  private async addAlone(file: string, isPresumed: boolean): Promise<void> {
    for (const reached of await this.host.explorer.alone(file)) {
      await this.walk.add(file, { reached, isPresumed });
    }
  }

  private async whoMentions(file: string): Promise<Mention[]> {
    const target = this.targetOf(file);
    const { aliases, identifiers } = target;
    const { outputFolder } = this.host.explorer;
    const isOutput = (it: string) => isInside(outputFolder, it) && !isInside(outputFolder, file);
    const generated = (this.generated ??= generatedScripts(this.host.generated()));
    const onDisk = await this.host.ask({ file, aliases, identifiers });
    const inView = [...generated]
      .flatMap(([importer, text]) => findMentions(importer, text, target))
      .filter((it) => !isOutput(it.file));
    // A generated file is imported from inside its tool's package, which is not searched. It exists
    // to be built, so assume that it is.
    for (const { file: importer } of inView) {
      if (this.walk.arrivalsAt(importer).length === 0) await this.addAlone(importer, false);
    }
    return [...inView, ...onDisk.filter((it) => !isOutput(it.file) && !generated.has(it.file))];
  }

  private targetOf(file: string) {
    const plain = untracked(() => targetOf(file));
    const namesFor = (pairs: [string, string][]) =>
      pairs
        .filter(([, to]) => leadsTo(pathIn(to), undefined, plain))
        .map(([name]) => name.replace(/(?<=.)\$$/, ''));
    const { aliases, provided } = this.host.explorer;
    return untracked(() => targetOf(file, namesFor(aliases), namesFor(provided)));
  }

  private placeInConfig(file: string): Mention | undefined {
    const target = this.targetOf(file);
    const mentionsIn = (config: string) => {
      const text = untracked(() => readText(config)) ?? '';
      // Paths in a config may be relative to any folder, so they are compared by name alone.
      return findMentions(config, text, target, true);
    };
    return this.host.configFiles
      .filter((it) => !it.includes('node_modules'))
      .flatMap(mentionsIn)[0];
  }
}
