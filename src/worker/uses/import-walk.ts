import path from 'node:path';
import type { Explorer, Reached } from '../../engines/explorer';
import { allRules } from '../../engines/rules/rule';
import { LIMITS } from '../../model/limits';
import type { Mention, UseQuery } from '../../model/search';
import { stemOf } from '../../source/target';
import { mayPresume } from './presume';

/** One way in which the build is known to come to a file. */
export interface Arrival {
  reached: Reached;
  /** The imports of some module on the way were read from its text, and its loaders did not run. */
  isPresumed: boolean;
  /** The place in the importer's text that led here. */
  mention?: Mention;
  /** The file is not the module's resource, but a file that the module's loaders read. */
  isRead?: boolean;
  /** The entry that loads the module, if there is no dynamic import on the way. */
  entryName?: string;
}

/** A file whose text mentions another, and so may import it. */
export interface CandidateImport {
  /** Absent if only the request is known. */
  file?: string;
  importer: string;
  mentions: Mention[];
  /** `file` is the file that is searched for, and not just an importer on the way to it. */
  isGoal: boolean;
}

/**
 * Explores the part of a build's module graph that leads to one file. The project's text suggests
 * possible importers, from the file upward. The bundler confirms them, from the entries downward.
 */
export class ImportWalk {
  hitLimit = false;
  /**
   * Rules and loaders may differ between layers, so with layers every way to a file must be
   * followed.
   */
  hasLayers: boolean;
  /** The candidates whose importer was built without error, and did not lead to the file. */
  readonly refuted = new Set<CandidateImport>();
  private readonly arrivalsByFile = new Map<string, Map<string, Arrival>>();
  private readonly candidatesByImporter = new Map<string, CandidateImport[]>();
  private readonly modulesTried = new Map<CandidateImport, Set<string>>();
  private readonly modulesRun = new Set<string>();
  private readonly candidatesByFile = new Map<string, Promise<CandidateImport[]>>();
  private candidateCount = 0;

  constructor(
    private readonly explorer: Explorer,
    private readonly depth: UseQuery['depth'],
    private readonly whoMentions: (file: string) => Promise<Mention[]>,
  ) {
    this.hasLayers = allRules(explorer.rules).some(({ written }) => written.layer !== undefined);
  }

  arrivalsAt(file: string | undefined): Arrival[] {
    return [...(this.arrivalsByFile.get(file ?? '')?.values() ?? [])];
  }

  get allArrivals(): Arrival[] {
    return [...this.arrivalsByFile.values()].flatMap((it) => [...it.values()]);
  }

  /** Notes a way to a file, and tries the candidate imports that this file makes. */
  async add(file: string | undefined, arrival: Arrival): Promise<void> {
    const { identity, issuer, request, dependency, layer } = arrival.reached;
    const known = this.arrivalsByFile.get(file ?? '') ?? new Map<string, Arrival>();
    const key = [arrival.isRead, identity, issuer, request, dependency].join('\n');
    if (known.has(key)) return;
    known.set(key, arrival);
    this.arrivalsByFile.set(file ?? '', known);
    this.hasLayers ||= layer !== undefined;
    for (const candidate of this.candidatesByImporter.get(file ?? '') ?? []) {
      await this.tryCandidate(arrival, candidate);
    }
  }

  /**
   * One candidate for each file that mentions this one, with those most likely to be in the build
   * first.
   */
  candidatesFor(file: string): Promise<CandidateImport[]> {
    const known =
      this.candidatesByFile.get(file) ??
      this.whoMentions(file).then((it) => this.groupByImporter(file, it));
    this.candidatesByFile.set(file, known);
    return known;
  }

  /** Walks up from an importer until the build is known to reach it, or there is no way left. */
  async confirm(goal: CandidateImport): Promise<void> {
    const needsRoute = (file: string | undefined) =>
      this.hasLayers || !this.arrivalsAt(file).some(hasItsImportsFollowed);
    const stack = [goal];
    const seen = new Set<string>();
    for (let next = stack.pop(); next; next = stack.pop()) {
      if (next !== goal && !needsRoute(goal.importer)) return;
      if (next !== goal && !needsRoute(next.file)) continue;
      await this.register(next);
      if (this.hitLimit) return;
      if (seen.has(next.importer) || !needsRoute(next.importer)) continue;
      seen.add(next.importer);
      stack.push(...(await this.candidatesFor(next.importer)).toReversed());
    }
  }

  private groupByImporter(file: string, mentions: Mention[]): CandidateImport[] {
    const candidates = new Map<string, CandidateImport>();
    for (const mention of mentions) {
      const importer = mention.file;
      const candidate = candidates.get(importer) ?? { file, importer, mentions: [], isGoal: false };
      candidates.set(importer, candidate);
      candidate.mentions.push(mention);
    }
    const cost = ({ importer, mentions: [first] }: CandidateImport) =>
      (this.arrivalsByFile.has(importer) ? 0 : 100) +
      (/\b(test|spec|stories|__\w+__)s?\b/.test(importer) ? 200 : 0) +
      (first?.kind === 'static' ? 0 : 20) +
      (first?.kind === 'include' && path.extname(importer) !== path.extname(file) ? 20 : 0) +
      importer.split(path.sep).length;
    return [...candidates.values()].sort((a, b) => cost(a) - cost(b));
  }

  /** The candidate is tried on each way to its importer, now and as more are found. */
  private async register(candidate: CandidateImport): Promise<void> {
    const known = this.candidatesByImporter.get(candidate.importer) ?? [];
    if (known.includes(candidate)) return;
    this.candidateCount++;
    this.hitLimit ||= this.candidateCount > LIMITS.importersFollowed;
    if (this.hitLimit) return;
    this.candidatesByImporter.set(candidate.importer, [...known, candidate]);
    for (const arrival of this.arrivalsAt(candidate.importer)) {
      await this.tryCandidate(arrival, candidate);
    }
  }

  /** Asks the bundler whether this module of the importer really leads to the file. */
  private async tryCandidate(from: Arrival, candidate: CandidateImport): Promise<void> {
    const { reached: module } = from;
    const { file, mentions, isGoal } = candidate;
    const tried = this.modulesTried.get(candidate) ?? new Set<string>();
    if (tried.has(module.identity)) return;
    tried.add(module.identity);
    this.modulesTried.set(candidate, tried);

    const isPresumable =
      this.depth === 'quick' &&
      !from.isRead &&
      mayPresume(module, mentions, isGoal ? file : undefined, this.explorer.rules);
    if (isPresumable || (this.depth === 'dry' && module.loaders.length > 0)) {
      const before = this.arrivalsAt(file).length;
      await this.followText(from, candidate);
      if (this.depth === 'dry' || this.arrivalsAt(file).length > before) return;
    }
    await this.followLoaders(from, candidate);
  }

  private async followText(from: Arrival, candidate: CandidateImport): Promise<void> {
    const { file, mentions } = candidate;
    const isWanted = requestFilter(from, candidate);
    for (const code of new Set(mentions.flatMap(({ statement }) => statement ?? []))) {
      const requests = await this.explorer.parse(from.reached, code, isWanted);
      await this.addRequests({ ...from, isPresumed: true }, candidate, requests);
    }
    const include = mentions.find(({ kind }) => kind === 'include');
    if (include) await this.add(file, { ...from, mention: include, isRead: true });
  }

  private async followLoaders(from: Arrival, candidate: CandidateImport): Promise<void> {
    const { reached: module } = from;
    const { file, mentions } = candidate;
    this.modulesRun.add(module.identity);
    this.hitLimit ||=
      this.modulesRun.size > LIMITS.importersRun || this.refuted.size > LIMITS.importersRunInVain;
    if (this.hitLimit) return;

    const outcome = await this.explorer.run(module, requestFilter(from, candidate));
    await this.addRequests(from, candidate, outcome.reached);
    const isImported = this.arrivalsAt(file).some(
      ({ isRead, reached: { issuer, root } }) =>
        !isRead && (issuer === module.file || root?.kind === 'plugin'),
    );
    if (isImported || file === module.file) return;
    if (file !== undefined && outcome.reads.includes(file)) {
      await this.add(file, { ...from, mention: mentions[0], isRead: true });
    } else if (outcome.failed) {
      // The importer fails to build, so use its text to find what it would import once that is
      // fixed.
      await this.followText(from, candidate);
    } else if (module.loaders.length > 0 && !this.hasLayers) this.refuted.add(candidate);
  }

  private async addRequests(
    from: Arrival,
    { file, mentions }: CandidateImport,
    requests: Reached[],
  ) {
    for (const reached of requests) {
      const exact = mentions.find(({ specifier }) => specifier === reached.request);
      // A request with a missing loader resolves to no file, but is still a use of the file that it
      // names.
      const found = reached.file ?? (exact && reached.request.includes('!') ? file : undefined);
      const isFromImporter = found === file && reached.issuer === from.reached.file;
      const mention = exact ?? (isFromImporter ? mentions[0] : undefined);
      const isStaticImport =
        found === from.reached.file ||
        /^(import "|require\("[^"]*"\))/.test(mention?.statement ?? '');
      const entryName = isStaticImport ? from.entryName : undefined;
      await this.add(found, { reached, isPresumed: from.isPresumed, mention, entryName });
    }
  }
}

/**
 * Picks those of a module's requests that may be for the wanted file, or for a part of the module
 * itself.
 */
function requestFilter({ reached }: Arrival, { file, mentions }: CandidateImport) {
  const words = [
    ...[file, reached.file].flatMap((it) => (it === undefined ? [] : [stemOf(it)])),
    ...mentions.flatMap(({ specifier, kind }) => (kind === 'pattern' ? [] : [specifier])),
  ];
  return (request: string) => words.some((it) => request.includes(it));
}

/**
 * False if the file is loaded as raw text or as an asset, since its imports are then not followed.
 */
function hasItsImportsFollowed({ reached: { request, moduleType } }: Arrival): boolean {
  return !moduleType.startsWith('asset') && !/\braw\b/.test(request);
}
