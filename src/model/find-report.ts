import type { Importer } from './build-report';
import type { Coverage } from './coverage';
import type { Failure } from './failure';
import { describeLocation, formatDuration, listedBriefly, plural } from './format';
import type { StageSelection } from './panel';
import { NO_ENGINE } from './trace';

/**
 * Used in place of a loader's name: the text is in the source file itself, or the bundler or a
 * plugin wrote it.
 */
export const BY_SOURCE = 'source';
export const BY_BUNDLER = 'bundler';

/** `loader-chain find --json` prints exactly this. */
export interface FindReport extends Coverage {
  formatVersion: 1;
  /**
   * The text that was searched for. If the search began at a place in an output file, it is the
   * text at that place.
   */
  text: string;
  /** The likeliest is first. */
  places: FoundPlace[];
  /** The modules that had the text at some step, but lost it before the output. */
  dropped: (FoundPlace & { droppedBy: string })[];
  /** How many more places there are than were asked for. */
  unlisted?: number;
  start?: WrittenPlace;
  moduleCount: number;
  notices: string[];
  notLookedAt: string[];
  ms: number;
  /** Why the build could not be searched. */
  error?: Failure;
}

export interface FoundPlace {
  /** The source that the text came from, such as a Sass partial. */
  file: string;
  line?: number;
  /** No source map covers the text, so `line` is an estimate. */
  isLineEstimate?: true;
  /** The first step whose output has the text: a loader's name, `source` or `bundler`. */
  step: string;
  /** The plugin whose options have the text. */
  plugin?: string;
  assets: string[];
  /** The file whose loader chain has the step. Absent if the text belongs to no module. */
  module?: string;
  importer?: Importer;
  selection?: StageSelection;
  /** The text as that step writes it, with some of its line. */
  excerpt?: string;
}

/** A place in a file that the build has written. Lines and columns count from 1. */
export interface WrittenPlace {
  file: string;
  line: number;
  column: number;
  /** No source map covers the place, so the text around it was searched for instead. */
  isEstimate?: boolean;
  /** A source that has changed since the file was written. */
  newerSource?: string;
}

export function emptyFindReport(): FindReport {
  return {
    ...{ formatVersion: 1, engine: NO_ENGINE, text: '', moduleCount: 0, ms: 0 },
    ...{ places: [], dropped: [], notices: [], notLookedAt: [] },
  };
}

/** Who wrote the text, as the end of a sentence. */
export function describeAuthor({ step, plugin, file, module }: FoundPlace): string {
  if (step === BY_SOURCE) return 'in the source';
  if (step === BY_BUNDLER) return `written by ${plugin ?? 'the bundler or a plugin'}`;
  return module === file ? `written by ${step}` : `brought in by ${step}`;
}

export function describeFate(place: FoundPlace & { droppedBy?: string }): string {
  const { droppedBy, assets } = place;
  if (droppedBy === BY_BUNDLER) return 'dropped by the bundler or a minifier';
  if (droppedBy !== undefined) return `dropped or rewritten by ${droppedBy}`;
  return assets.length > 0 ? `ships in ${listedBriefly(assets)}` : 'ships';
}

/** Says how reliable the answer is, for a search that began at a place in an output file. */
export function describeStart({ start, text }: FindReport, root: string | undefined): string[] {
  if (!start) return [];
  const { isEstimate, newerSource, file } = start;
  const name = (it: string) => describeLocation({ file: it }, root);
  return [
    isEstimate
      ? `This is an estimate. No source map covers that place, so the nearest text was looked for: ${text}`
      : 'The source map names this place.',
    ...(newerSource === undefined
      ? []
      : [
          `${name(file)} is older than ${name(newerSource)}. Build again, since the place may have moved.`,
        ]),
  ];
}

export function findHeadline(report: FindReport): string {
  const { error, places, dropped, unlisted = 0, moduleCount, notLookedAt, ms } = report;
  if (error) return error.message;
  const verdict =
    places.length > 0
      ? `Found ${plural(places.length + unlisted, 'place')}`
      : dropped.length > 0
        ? 'The text does not ship'
        : 'No step and no asset has the text';
  const unseen = notLookedAt.length > 0 ? ` Not looked at: ${notLookedAt.join('; ')}.` : '';
  return `${verdict} (${plural(moduleCount, 'module')}, ${formatDuration(ms)}).${unseen}`;
}
