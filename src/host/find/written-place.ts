// Starts from a place in a file that the build has written, as a browser's error gives it.
import fs from 'node:fs';
import path from 'node:path';
import { FailureError } from '../../model/failure';
import { BY_SOURCE, type FoundPlace, type WrittenPlace } from '../../model/find-report';
import { baseName, plural } from '../../model/format';
import { readText } from '../../source/files';
import type { ConfigIndex } from './config-index';
import { textsNear } from './nearby-texts';
import { mapOf } from './source-maps';
import { surroundingsAt } from './surroundings';
import { TextPattern } from './text-pattern';
import { searchText, type Hit } from './text-search';

/** A text that more modules than this have is too common to identify a place. */
const MOST_IMPORTS = 400;

export interface WrittenFile {
  text: string;
  offset: number;
}

export function readWrittenPlace({ file, line, column }: WrittenPlace): WrittenFile {
  const refuse = (message: string, hint: string) =>
    new FailureError({ kind: 'usage', message, hint });
  const text = readText(file);
  if (text === undefined) throw refuse(`${file} does not exist.`, 'Build the project first.');
  const lines = text.split('\n');
  const { length = -1 } = lines[line - 1] ?? {};
  if (column < 0 || column > length + 1) {
    const extent =
      length < 0 ? plural(lines.length, 'line') : `${plural(length, 'character')} in line ${line}`;
    throw refuse(
      `${baseName(file)} has no place ${line}:${column}. It has ${extent}.`,
      'The place may be from another build of it.',
    );
  }
  const before = lines.slice(0, line - 1).reduce((sum, it) => sum + it.length + 1, 0);
  return { text, offset: before + Math.max(0, column - 1) };
}

export function findFromPlace(
  indexes: ConfigIndex[],
  { file, line, column }: WrittenPlace,
  { text, offset }: WrittenFile,
): { text: string; places: FoundPlace[]; isEstimate: boolean } {
  const nearby = textsNear(text, offset, /\.[cm]?js$/.test(file));
  const options = { mostImports: MOST_IMPORTS, around: surroundingsAt(text, offset) };
  const hitsOf = (wanted: string) =>
    indexes.flatMap((index) =>
      inAsset(index, file, searchText(index, new TextPattern(wanted), options)),
    );

  const readBeside = (name: string) => readText(path.resolve(path.dirname(file), name));
  const lookUp = mapOf(baseName(file), text, readBeside);
  const mapped = lookUp?.({ line: line - 1, column: Math.max(0, column - 1) });
  const [source] = indexes.flatMap((it) => (mapped && it.fileNamed(mapped.source, file)) ?? []);
  if (!mapped || source === undefined) return { ...byVote(nearby, hitsOf), isEstimate: true };

  // The map names the file. The text at the place tells which step has written it.
  const [nearest = ''] = nearby;
  const start = nearest === '' ? -1 : text.lastIndexOf(nearest, offset + 1);
  const isAtPlace = start >= 0 && offset <= start + nearest.length;
  const places = isAtPlace ? hitsOf(nearest).map((it) => it.place()) : [];
  const found = places.find((it) => it.file === source || it.module === source);
  // A lookup of unmapped code returns the mapping before it, which may belong to another file.
  const isUnmapped = !found && places.length > 0 && offset - mapped.distance < start - 1;
  if (isUnmapped) return { ...byVote(nearby, hitsOf), isEstimate: true };
  const own: FoundPlace = found ?? {
    file: source,
    step: BY_SOURCE,
    assets: [baseName(file)],
    module: indexes.some((it) => it.hasModule(source)) ? source : undefined,
  };
  // If the loaders gave no maps, the build's map points into their output, so its line is only an
  // estimate for the source.
  const isOfSource = mapped.text === undefined || isSameText(mapped.text, readText(source) ?? '');
  const place =
    isOfSource && own.file === source
      ? { ...own, line: mapped.line, isLineEstimate: undefined }
      : { line: mapped.line, isLineEstimate: true as const, ...own };
  return { text: nearest, places: [place], isEstimate: false };
}

const isSameText = (a: string, b: string) => a.replace(/^\ufeff|\r/g, '') === b.replace(/\r/g, '');

/**
 * Keeps the hits that ship in this file. If it is from an older build, its name may be gone, and
 * then any asset with the same extension counts.
 */
function inAsset(index: ConfigIndex, file: string, hits: Hit[]): Hit[] {
  const isIt = (name: string) => index.pathOfAsset(name) === file;
  const isKnown = index.config.record.assets.some(({ name }) => isIt(name));
  const isAlike = (name: string) => path.extname(index.pathOfAsset(name)) === path.extname(file);
  return hits.filter(({ assets }) => assets.some(isKnown ? isIt : isAlike));
}

/**
 * Without a source map, each nearby text votes for the modules that have it. A nearer or rarer text
 * weighs more.
 */
function byVote(
  nearby: string[],
  hitsOf: (text: string) => Hit[],
): { text: string; places: FoundPlace[] } {
  const byFile = new Map<string, { votes: number; nearest: Hit; text: string }>();
  for (const [order, text] of nearby.entries()) {
    const hits = hitsOf(text);
    const total = hits.reduce((sum, { rank }) => sum + weightOf(rank), 0);
    for (const hit of hits) {
      const known = byFile.get(hit.file) ?? { votes: 0, nearest: hit, text };
      known.votes += (0.5 ** order * weightOf(hit.rank)) / total;
      byFile.set(hit.file, known);
    }
    // If only one module has the nearest text, the other texts together cannot outvote it.
    if (order === 0 && hits.length === 1) break;
  }
  const ranked = [...byFile.values()].sort((a, b) => b.votes - a.votes);
  const [best] = ranked;
  const likely = ranked.filter(({ votes }) => votes > (best?.votes ?? 0) / 2);
  return { text: best?.text ?? nearby[0] ?? '', places: likely.map((it) => it.nearest.place()) };
}

const weightOf = (rank: number) => 2 ** rank;

/** The source that changed last, if that was after the file was written. */
export function newerSourceThan(file: string, sources: string[]): string | undefined {
  const changedAt = (it: string) => fs.statSync(it, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const writtenAt = changedAt(file);
  return sources
    .map((source) => ({ source, at: changedAt(source) }))
    .filter(({ at }) => at > writtenAt)
    .sort((a, b) => b.at - a.at)[0]?.source;
}
