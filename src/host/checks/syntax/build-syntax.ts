// Finds the syntax in a whole build that the project's browsers lack: which modules have it, and
// whether it reaches the output.
import path from 'node:path';
import type { BuildReport } from '../../../model/build-report';
import { textOf, type Content } from '../../../model/content';
import type { Browsers } from '../../../model/evidence';
import type { SourceLocation } from '../../../model/failure';
import { isScriptName } from '../../../model/record';
import { groupBy } from '../../../model/lists';
import { locationAt } from '../../../source/request-position';
import type { BuildRecord, StoredModule } from '../../workers/build-record';
import { FEATURE_IDS, type FeatureId } from './features';
import { markUses, OutputScript, type MarkedUse } from './in-output';
import { mayHave } from './scan';
import { lackedBy } from './support';
import { lackedUsesIn, namedByProject } from './suspect';

/**
 * How long the parsing may block this process before it yields, so that an editor stays responsive.
 */
const SLICE_MS = 50;

/** Syntax that a minifier writes to save bytes, or that a bundler uses in its runtime. */
const WRITTEN_LATER: FeatureId[] = [
  'nullishAssignment',
  'orAssignment',
  'andAssignment',
  'chaining',
  'nullish',
  'bareCatch',
  'arrow',
];

export interface PlaceInOutput {
  name: string;
  text: string;
  offset: number;
}

/** Syntax in the output that comes from no module. */
export interface LaterUse extends PlaceInOutput {
  id: FeatureId;
}

export interface ShippedUse {
  module: StoredModule;
  id: FeatureId;
  /** The code of the use, as the loaders left it. */
  code: string;
  /** Where the output has the use. Absent if the framework makes no bundle during a check. */
  inOutput?: PlaceInOutput;
}

interface Suspect {
  module: StoredModule;
  uses: MarkedUse[];
}

/** What is kept of a build to compare another config with it. */
export interface SyntaxSummary {
  browsers: string;
  entries: string[];
  /** Each script of the build, with the features in it that the browsers lack. */
  files: Map<string, FeatureId[]>;
}

const usesByModule = new WeakMap<StoredModule, MarkedUse[]>();

/** The syntax in a module's final code that the build's browsers lack. A module is scanned only once. */
export function lackedUsesOf(module: StoredModule, record: BuildRecord): MarkedUse[] {
  const { browsers } = record;
  const known = usesByModule.get(module);
  if (known || !browsers) return known ?? [];
  const scan = lackedUsesIn(textOf(record.contentOf(module.result)), browsers.oldest);
  const uses = scan ? markUses(scan) : [];
  usesByModule.set(module, uses);
  return uses;
}

export class BuildSyntax {
  /** The output files that were too large to keep, or that do not parse. */
  readonly unread = new Set<string>();
  private laterUses?: LaterUse[];
  private readonly suspects: Suspect[] = [];

  private constructor(
    readonly browsers: Browsers,
    private readonly report: BuildReport,
    private readonly record: BuildRecord,
  ) {}

  /** Undefined unless the build is for browsers that the project names. */
  static async of(build: {
    report: BuildReport;
    record: BuildRecord;
  }): Promise<BuildSyntax | undefined> {
    const { report, record } = build;
    const browsers = namedByProject(record.browsers, report.setup);
    if (!browsers) return undefined;
    const syntax = new BuildSyntax(browsers, report, record);
    let pausedAt = Date.now();
    for (const module of syntax.scripts) {
      const uses = lackedUsesOf(module, record);
      if (uses.length > 0) syntax.suspects.push({ module, uses });
      if (Date.now() - pausedAt < SLICE_MS) continue;
      await new Promise(setImmediate);
      pausedAt = Date.now();
    }
    return syntax;
  }

  get isClean(): boolean {
    return this.suspects.length === 0 && this.writtenLater.length === 0;
  }

  /** The first use of each feature that is in the output, but comes from no module. */
  get writtenLater(): LaterUse[] {
    return (this.laterUses ??= this.findWrittenLater());
  }

  get summary(): SyntaxSummary {
    const files = new Map<string, FeatureId[]>(this.scripts.map(({ file }) => [file, []]));
    for (const { module, uses } of this.suspects) {
      files.get(module.file)?.push(...new Set(uses.map(({ id }) => id)));
    }
    const entries = this.report.modules
      .filter(({ importers }) => importers.some((it) => !it.issuer && !it.isFromContext))
      .map(({ resourcePath }) => resourcePath);
    return { browsers: this.browsers.oldest.join(), entries, files };
  }

  /** For each module and feature, the first use that ships. */
  findShipped(): ShippedUse[] {
    const found = this.hasBundle
      ? this.inOutput()
      : this.suspects.flatMap(({ module, uses }) => uses.map((use) => ({ module, use })));
    return groupBy<Found>(found, ({ module, use }) => `${module.id} ${use.id}`)
      .map(([, [{ module, use, inOutput }]]) => {
        const code = textOf(this.record.contentOf(module.result)).slice(use.start, use.end);
        return { module, id: use.id, code, inOutput };
      })
      .sort((a, b) => FEATURE_IDS.indexOf(a.id) - FEATURE_IDS.indexOf(b.id));
  }

  private findWrittenLater(): LaterUse[] {
    const lacked = lackedBy(this.browsers.oldest).filter((id) => WRITTEN_LATER.includes(id));
    // A module whose code was not recorded may be the one that has it.
    if (lacked.length === 0 || this.scripts.some(({ result }) => result === undefined)) return [];
    const names = new Set(this.report.chunks.flatMap(({ files }) => files.filter(isScriptName)));
    const outputs = [...names].map((name) => ({ name, text: textOf(this.contentOfAsset(name)) }));
    const isAbsent = (word: string) =>
      /^\w+$/.test(word) && !outputs.some(({ text }) => text.includes(word));
    const isDropped = ({ marks }: MarkedUse) => marks.filter(isAbsent).length > marks.length / 2;
    const inModules = this.suspects.flatMap((it) => it.uses);
    const wanted = lacked.filter((id) => inModules.every((it) => it.id !== id || isDropped(it)));
    const uses = outputs.flatMap(({ name, text }) => {
      const script = mayHave(text, wanted) ? this.read(name, wanted)?.script : undefined;
      return wanted.flatMap((id) => {
        const [offset] = script?.offsetsOf(id) ?? [];
        return offset === undefined ? [] : { id, name, text, offset };
      });
    });
    return groupBy(uses, ({ id }) => id).map(([, [first]]) => first);
  }

  private contentOfAsset(name: string): Content | undefined {
    return this.record.contentOf(this.record.assets.find((it) => it.name === name)?.content);
  }

  private read(
    name: string,
    wanted: FeatureId[],
  ): { script: OutputScript; text: string } | undefined {
    const content = this.contentOfAsset(name);
    const text = textOf(content);
    const script = content && !content.fullSize && OutputScript.read(text, wanted);
    if (!script) this.unread.add(name);
    return script ? { script, text } : undefined;
  }

  private get hasBundle(): boolean {
    return this.report.chunks.length > 0;
  }

  /** A module that is in no chunk was dropped, or only ran during the build. */
  private get scripts(): StoredModule[] {
    return this.report.modules.flatMap(({ id = -1, type, chunks, resourcePath }) =>
      type.startsWith('javascript') &&
      path.isAbsolute(resourcePath) &&
      (chunks.length > 0 || !this.hasBundle)
        ? (this.record.modules.get(id) ?? [])
        : [],
    );
  }

  private inOutput(): Found[] {
    const { report } = this;
    const chunksOf = new Map(report.modules.map(({ id, chunks }) => [id, chunks]));
    const members = this.suspects.flatMap((suspect) =>
      (chunksOf.get(suspect.module.id) ?? []).map((chunk) => ({ chunk, suspect })),
    );
    const filesOf = new Map(report.chunks.map(({ id, files }) => [id, files]));
    return groupBy(members, ({ chunk }) => chunk).flatMap(([chunk, inChunk]) => {
      const all = inChunk.flatMap(({ suspect: { module, uses } }) =>
        uses.map((use) => ({ module, use })),
      );
      const wanted = [...new Set(all.map(({ use }) => use.id))];
      return (filesOf.get(chunk) ?? []).filter(isScriptName).flatMap((name) => {
        const { script, text = '' } = this.read(name, wanted) ?? {};
        return (script ? foundIn(script, all) : []).map(({ offset, ...it }) => ({
          ...it,
          inOutput: { name, text, offset },
        }));
      });
    });
  }
}

interface Found extends Pick<ShippedUse, 'module' | 'inOutput'> {
  use: MarkedUse;
}

function foundIn(script: OutputScript, all: Found[]): (Found & { offset: number })[] {
  return groupBy(all, ({ use }) => use.id).flatMap(([, alike]) => {
    const marked = alike.flatMap((it) => {
      const offset = script.find(it.use);
      return offset === undefined ? [] : { ...it, offset };
    });
    // A use with no marks cannot be located, so it is counted instead. It ships if the output has
    // enough uses that no marked one accounts for.
    const unmarked = alike.filter(({ use }) => use.marks.length === 0);
    const offsets = script.offsetsOf(alike[0].use.id);
    const rest = offsets.length - marked.length;
    const isOfOneModule = unmarked.every(({ module }) => module === unmarked[0]?.module);
    if (rest < (isOfOneModule ? 1 : unmarked.length)) return marked;
    const taken = new Set(marked.map((it) => it.offset));
    const offset = offsets.find((it) => !taken.has(it)) ?? 0;
    return [...marked, ...unmarked.map((it) => ({ ...it, offset }))];
  });
}

export function locationInOutput({ name, text, offset }: PlaceInOutput): SourceLocation {
  return locationAt(name, text, offset);
}

/** Whether two configs build the same app for the same list of browsers. */
export function buildSameApp(own: SyntaxSummary, other: SyntaxSummary): boolean {
  return own.browsers === other.browsers && own.entries.some((it) => other.files.has(it));
}

/**
 * Whether `other` builds the same app with older syntax, so that it is the legacy bundle and `own`
 * is the modern one.
 */
export function isLegacyBundleOf(own: SyntaxSummary, other: SyntaxSummary): boolean {
  return (
    buildSameApp(own, other) &&
    [...own.files].some(([file, ids]) => (other.files.get(file) ?? ids).length < ids.length)
  );
}
