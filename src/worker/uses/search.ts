import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Explorer, Reached } from '../../engines/explorer';
import { untracked } from '../../engines/recorder/untracked';
import { allRules } from '../../engines/rules/rule';
import { isFunction } from '../../model/guards';
import { LIMITS } from '../../model/limits';
import { parseRequest, splitResource } from '../../model/request';
import type { FoundUse, Mention, MentionQuery, SearchResult, UseQuery } from '../../model/search';
import { readText } from '../../source/files';
import { findMentions, findRequest, pathIn } from '../../source/mentions';
import { isInside } from '../../source/paths';
import { leadsTo, targetOf } from '../../source/target';
import { generatedScripts } from './generated';
import { Walk, type Node, type Want } from './walk';

export interface SearchHost {
  explorer: Explorer;
  configFiles: string[];
  /** What has been written to the view of the disk, where the parent cannot see it. */
  generated(): string[];
  /** For work that calls plugins. */
  outOfTurn<T>(work: () => Promise<T>): Promise<T>;
  ask(query: MentionQuery): Promise<Mention[]>;
}

/** Text that mentions files, and that a build seldom reads. */
const PROSE = /\.(md|txt|json|ya?ml)$|[\\/][^.]*$/;
const MOST_ROOTS_RUN = 8;

/** Finds the ways in which one config's build reaches a file. */
export class Search {
  /** By their keys, for the inspections that follow. */
  readonly reached = new Map<string, Reached>();
  private readonly walk: Walk;
  private generated?: Map<string, string>;
  /** Stands for the request where the issuer's text lacks it. */
  private unwritten?: Mention;

  constructor(
    private readonly host: SearchHost,
    private readonly query: UseQuery,
  ) {
    this.walk = new Walk(host.explorer, query.depth, (file) => this.whoMentions(file));
  }

  async run(): Promise<SearchResult> {
    const { walk, query } = this;
    const { file, issuer, depth } = query;
    await this.addRoots('entry');
    const goals = await this.goals();
    const isSettled = await this.confirm(goals);

    const inConfig =
      file !== undefined && issuer === undefined ? this.placeInConfig(file) : undefined;
    const isEntry = this.uses().some(({ reached }) => reached.root);
    if (!isSettled || this.uses().length === 0 || (inConfig && !isEntry)) {
      await this.addRoots('plugin');
    }
    if (this.uses().length === 0 && depth !== 'dry') {
      const roots = walk.allNodes.filter(
        ({ reached }) => reached.root && !reached.file?.includes('node_modules'),
      );
      for (const root of roots.slice(0, MOST_ROOTS_RUN)) await walk.runBlindly(root, file);
    }
    if (this.uses().length === 0 && inConfig && file && /\.(s[ac]ss|less|styl|css)$/.test(file)) {
      const siblings = await this.host.ask({ file, aliases: [], identifiers: [], siblings: true });
      await this.confirm(walk.toWants(file, siblings));
    }

    const uses = this.describe(
      this.uses(),
      inConfig ??
        (this.uses().some(({ reached }) => reached.root?.kind === 'plugin')
          ? goals.find((it) => walk.nodesOf(it.importer).length > 0)?.mentions[0]
          : undefined),
    );
    const notices = walk.isCut
      ? [
          `The search for uses stopped short: it follows at most ${LIMITS.importersFollowed} importers, and runs ${LIMITS.importersRun}.`,
        ]
      : [];
    return { uses, stray: uses.length === 0 ? await this.stray(goals) : undefined, notices };
  }

  private async addRoots(kind: 'entry' | 'plugin'): Promise<void> {
    const ask = () => this.host.explorer.roots(kind);
    const roots = await (kind === 'plugin' ? this.host.outOfTurn(ask) : ask());
    for (const reached of roots) await this.walk.add(reached.file, { reached, isPresumed: false });
  }

  /** The importers to confirm. */
  private async goals(): Promise<Want[]> {
    const { file, issuer, request = '' } = this.query;
    if (issuer === undefined) {
      const importers = file === undefined ? [] : await this.walk.importersOf(file);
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

  /** Importers that would give the same chain need only one of them confirmed. Tells whether each kind had one. */
  private async confirm(goals: Want[]): Promise<boolean> {
    const settled = new Set<string>();
    const forms = goals.map((goal) => ({ goal, form: this.formOf(goal) }));
    for (const { goal, form } of forms) {
      if (this.walk.isCut || (settled.has(form) && !this.walk.hasLayers)) continue;
      await this.walk.confirm(goal);
      const isFromIt = ({ reached, mention }: Node) =>
        (mention?.file ?? reached.issuer) === goal.importer;
      if (this.uses().some(isFromIt)) settled.add(form);
    }
    const isDoubtful = ({ importer }: Want) =>
      !PROSE.test(importer) &&
      !this.host.configFiles.includes(importer) &&
      this.walk.nodesOf(importer).length === 0;
    return forms.every(({ goal, form }) => settled.has(form) || !isDoubtful(goal));
  }

  /** All about an import that a rule could depend on. */
  private formOf({ importer, mentions }: Want): string {
    const rules = allRules(this.host.explorer.rules);
    const byIssuer = rules.flatMap(({ conditions }) =>
      conditions.filter(({ property }) => property === 'issuer'),
    );
    const seesAll = rules.some(({ written }) => [written.use].flat().some(isFunction));
    const shapes = mentions.map(({ kind, specifier, statement }) =>
      JSON.stringify([
        kind,
        extrasOf(specifier),
        statement?.replace(JSON.stringify(specifier), ''),
      ]),
    );
    const issuer = seesAll ? path.dirname(importer) : byIssuer.map(({ holds }) => holds(importer));
    return JSON.stringify([path.extname(importer), [...new Set(shapes)].sort(), issuer]);
  }

  private uses(): Node[] {
    const { file, request, issuer } = this.query;
    const nodes = (request === undefined ? this.walk.nodesOf(file) : this.walk.allNodes).filter(
      ({ reached }) => !reached.isElsewhere,
    );
    const isOwn = ({ reached, mention, isRead }: Node) =>
      // A pitch or a block is a part of its file's chain, unless the file really imports itself.
      Boolean(isRead) || reached.issuer !== reached.file || mention?.specifier === reached.request;
    if (request === undefined) return nodes.filter(isOwn);
    const fromIssuer = nodes.filter(
      ({ reached, isRead }) => !isRead && (issuer === undefined || reached.issuer === issuer),
    );
    const exact = fromIssuer.filter(({ reached }) => reached.request === request);
    if (exact.length > 0 || file === undefined) return exact;
    // A loader may have added loaders of its own to a plain request, as css-loader does to an `@import`.
    const isPlain = haveSameExtras(request, '.');
    const asWritten = ({ reached, mention }: Node) =>
      isPlain && mention && mention !== this.unwritten ? mention.specifier : reached.request;
    return fromIssuer.filter(
      (node) => node.reached.file === file && haveSameExtras(asWritten(node), request),
    );
  }

  /** `ofRoot` is the place that names an entry or a plugin's request. */
  private describe(nodes: Node[], ofRoot?: Mention): FoundUse[] {
    const found = new Map<string, FoundUse>();
    // Of a sheet and what its pitch hands on, both of which read the file, the outer one is shown.
    const outer = ({ reached }: Node): Node | undefined =>
      this.walk
        .nodesOf(reached.file)
        .find(
          (it) =>
            !it.isRead &&
            it.reached.issuer !== reached.file &&
            it.reached.layer === reached.layer &&
            !it.reached.isElsewhere,
        );
    for (const node of nodes) {
      const { reached } =
        (node.isRead && node.reached.issuer === node.reached.file ? outer(node) : undefined) ??
        node;
      const { request, context, dependency, layer, role, loaders, root, compiler, identity } =
        reached;
      const kind = node.isRead ? 'read-by-loader' : (root?.kind ?? 'import');
      const mention =
        kind === 'import' || (node.isRead && node.mention?.specifier) ? node.mention : ofRoot;
      const issuer = node.isRead ? reached.file : reached.issuer;
      const key = JSON.stringify([kind, compiler, issuer, request, dependency, layer]);
      const sameness = node.isRead ? JSON.stringify([loaders, layer, compiler]) : identity;
      if (found.has(sameness)) continue;
      this.reached.set(key, reached);
      found.set(sameness, {
        ...{ kind, request, issuer, dependency, layer, role, loaders, key, context },
        plugin: node.isRead ? undefined : root?.plugin,
        location: mention && { file: mention.file, line: mention.line, column: mention.column },
        written: mention?.kind === 'pattern' ? undefined : mention?.specifier,
        isPresumed: node.isPresumed,
      });
    }
    return [...found.values()];
  }

  private async stray(goals: Want[]): Promise<FoundUse | undefined> {
    const isCode = ({ importer, mentions }: Want) =>
      !PROSE.test(importer) &&
      !this.host.configFiles.includes(importer) &&
      mentions.some(({ kind }) => kind !== 'other');
    const goal = this.query.issuer === undefined ? goals.find(isCode) : goals[0];
    if (!goal || this.walk.nodesOf(goal.importer).length > 0) return undefined;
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
    // The way to a generated file leads through its tool's package, and it was made to be built.
    for (const { file: importer } of inView) {
      if (this.walk.nodesOf(importer).length === 0) await this.addAlone(importer, false);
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
      // A config's paths start from wherever it says, so they are compared by name alone.
      return findMentions(config, text, target, true);
    };
    return this.host.configFiles
      .filter((it) => !it.includes('node_modules'))
      .flatMap(mentionsIn)[0];
  }
}

/** All of a request but its path. */
function extrasOf(request: string): unknown {
  const { prefix, loaders, resource, matchResource } = parseRequest(request);
  return [
    matchResource,
    prefix,
    loaders.map(({ text }) => text),
    splitResource(resource.text).query,
  ];
}

function haveSameExtras(a: string, b: string): boolean {
  return isDeepStrictEqual(extrasOf(a), extrasOf(b));
}
