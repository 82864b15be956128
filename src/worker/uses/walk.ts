import path from 'node:path';
import type { Explorer, Reached } from '../../engines/explorer';
import { untracked } from '../../engines/recorder/untracked';
import { allRules } from '../../engines/rules/rule';
import { LIMITS } from '../../model/limits';
import type { Mention, UseQuery } from '../../model/search';
import { isFile } from '../../source/files';
import { stemOf } from '../../source/target';
import { isOnlyTranspiled, mayPresume } from './presume';

const MOST_VIRTUAL_MODULES = 20;

/** A module that the walk has come to. */
export interface Node {
  reached: Reached;
  /** Some importer on the way was taken at its word. */
  isPresumed: boolean;
  /** The place that led here. */
  mention?: Mention;
  /** The file is not this module's own, but one that its loaders read. */
  isRead?: boolean;
}

/** A file that is looked for among the requests of another, which mentions it. */
export interface Want {
  /** Absent if only the request is known. */
  file?: string;
  importer: string;
  mentions: Mention[];
  /** It is what the search is for, and not only on the way there. */
  isGoal: boolean;
}

/**
 * The part of a build's graph that leads to one file. The text says who may import whom, from the
 * file upward; the bundler confirms it, from the entries downward.
 */
export class Walk {
  /** It has met a limit. */
  isCut = false;
  /** Rules and loaders may tell layers apart, so one way to a file does not stand for all. */
  hasLayers: boolean;
  private readonly nodes = new Map<string, Map<string, Node>>();
  private readonly wants = new Map<string, Want[]>();
  private readonly expanded = new Map<Want, Set<string>>();
  private readonly ran = new Set<string>();
  private readonly importers = new Map<string, Promise<Want[]>>();
  private followed = 0;

  constructor(
    private readonly explorer: Explorer,
    private readonly depth: UseQuery['depth'],
    private readonly whoMentions: (file: string) => Promise<Mention[]>,
  ) {
    this.hasLayers = allRules(explorer.rules).some(({ written }) => written.layer !== undefined);
  }

  nodesOf(file: string | undefined): Node[] {
    return [...(this.nodes.get(file ?? '')?.values() ?? [])];
  }

  get allNodes(): Node[] {
    return [...this.nodes.values()].flatMap((it) => [...it.values()]);
  }

  async add(file: string | undefined, node: Node): Promise<void> {
    const { identity, issuer, request, dependency, layer } = node.reached;
    const known = this.nodes.get(file ?? '') ?? new Map<string, Node>();
    const key = [node.isRead, identity, issuer, request, dependency].join('\n');
    if (known.has(key)) return;
    this.nodes.set(file ?? '', known.set(key, node));
    this.hasLayers ||= layer !== undefined;
    for (const want of this.wants.get(file ?? '') ?? []) await this.expand(node, want);
  }

  /** One for each file that mentions this one, the likeliest to be built first. */
  importersOf(file: string): Promise<Want[]> {
    const known =
      this.importers.get(file) ?? this.whoMentions(file).then((it) => this.toWants(file, it));
    this.importers.set(file, known);
    return known;
  }

  toWants(file: string | undefined, mentions: Mention[]): Want[] {
    const wants = new Map<string, Want>();
    for (const mention of mentions) {
      const want = wants.get(mention.file) ?? {
        file,
        importer: mention.file,
        mentions: [],
        isGoal: false,
      };
      wants.set(mention.file, want);
      want.mentions.push(mention);
    }
    const cost = ({ importer, mentions: [first] }: Want) =>
      (this.nodes.has(importer) ? 0 : 100) +
      (/\b(test|spec|stories|__\w+__)s?\b/.test(importer) ? 200 : 0) +
      (first?.kind === 'static' ? 0 : 20) +
      (first?.kind === 'include' && path.extname(importer) !== path.extname(file ?? '') ? 20 : 0) +
      importer.split(path.sep).length;
    return [...wants.values()].sort((a, b) => cost(a) - cost(b));
  }

  /** Walks up from an importer until the build is known to reach it, or there is no way left. */
  async confirm(goal: Want): Promise<void> {
    const isOpen = (file: string | undefined) => this.hasLayers || !this.nodesOf(file).some(isLive);
    const stack = [goal];
    const seen = new Set<string>();
    for (
      let want = stack.pop();
      want && (want === goal || isOpen(goal.importer));
      want = stack.pop()
    ) {
      if (want !== goal && !isOpen(want.file)) continue;
      if (!(await this.follow(want))) return;
      if (seen.has(want.importer) || !isOpen(want.importer)) continue;
      seen.add(want.importer);
      stack.push(...[...(await this.importersOf(want.importer))].reverse());
    }
  }

  /**
   * Asks a module for all the files that are wanted, as it may request them in words that no text
   * has. So may the virtual modules that it requests.
   */
  async runBlindly(node: Node, goal: string | undefined, seen = new Set<string>()): Promise<void> {
    const { reached: module } = node;
    if (seen.has(module.identity) || seen.add(module.identity).size > MOST_VIRTUAL_MODULES) return;
    const isVirtual = ({ file }: Reached) => file !== undefined && !untracked(() => isFile(file));
    if (isOnlyTranspiled(module) && !isVirtual(module)) return;
    const files = [goal, ...this.wants.keys()].filter((it) => it !== undefined);
    for (const file of files.filter((it) => this.nodesOf(it).length === 0)) {
      await this.expand(node, { file, importer: module.file ?? '', mentions: [], isGoal: false });
    }
    if (this.nodesOf(goal).length > 0) return;
    const { reached } = await this.explorer.run(
      module,
      isVirtual(module) ? () => true : () => false,
    );
    for (const each of reached.filter(isVirtual)) {
      await this.runBlindly({ ...node, reached: each }, goal, seen);
    }
  }

  /** Tells whether there was room for it. */
  private async follow(want: Want): Promise<boolean> {
    const known = this.wants.get(want.importer) ?? [];
    if (known.includes(want)) return true;
    if (++this.followed > LIMITS.importersFollowed) return !(this.isCut = true);
    this.wants.set(want.importer, [...known, want]);
    for (const node of this.nodesOf(want.importer)) await this.expand(node, want);
    return true;
  }

  private async expand(node: Node, want: Want): Promise<void> {
    const { reached: module } = node;
    const done = this.expanded.get(want) ?? new Set<string>();
    if (done.has(module.identity)) return;
    this.expanded.set(want, done.add(module.identity));

    const { file, mentions } = want;
    const words = [
      ...[file, module.file].flatMap((it) => (it === undefined ? [] : [stemOf(it)])),
      ...mentions.flatMap(({ specifier, kind }) =>
        kind === 'pattern' || !specifier ? [] : [specifier],
      ),
    ];
    const wants = (request: string) => words.some((it) => request.includes(it));
    const take = async (all: Reached[], isPresumed: boolean) => {
      for (const reached of all) {
        const exact = mentions.find(({ specifier }) => specifier === reached.request);
        // A request with a missing loader has no file, and is a use of one all the same.
        const found = reached.file ?? (exact && reached.request.includes('!') ? file : undefined);
        const mention =
          exact ?? (found === file && reached.issuer === module.file ? mentions[0] : undefined);
        await this.add(found, { reached, isPresumed, mention });
      }
    };
    const byText = async () => {
      const code = mentions.flatMap(({ statement }) => statement ?? []);
      for (const each of new Set(code)) {
        await take(await this.explorer.parse(module, each, wants), true);
      }
      const include = mentions.find(({ kind }) => kind === 'include');
      if (include) await this.add(file, { ...node, mention: include, isRead: true });
    };

    const isPresumable =
      this.depth === 'quick' &&
      !node.isRead &&
      mayPresume(module, mentions, want.isGoal ? file : undefined, this.explorer.rules);
    if (isPresumable || (this.depth === 'dry' && module.loaders.length > 0)) {
      const before = this.nodesOf(file).length;
      await byText();
      if (this.depth === 'dry' || this.nodesOf(file).length > before) return;
    }
    if (this.ran.add(module.identity).size > LIMITS.importersRun) return void (this.isCut = true);
    const { reached, reads, failed } = await this.explorer.run(module, wants);
    await take(reached, node.isPresumed);
    const isImported = this.nodesOf(file).some(
      ({ isRead, reached: { issuer, root } }) =>
        !isRead && (issuer === module.file || root?.kind === 'plugin'),
    );
    if (isImported || file === module.file) return;
    if (file !== undefined && reads.includes(file)) {
      await this.add(file, { ...node, mention: mentions[0], isRead: true });
    }
    // The build fails here already. What the file would import once that is mended is still worth seeing.
    else if (failed) await byText();
  }
}

/** Not a copy of the file as text or as an asset, whose imports nobody follows. */
function isLive({ reached: { request, moduleType } }: Node): boolean {
  return !moduleType.startsWith('asset') && !/\braw\b/.test(request);
}
