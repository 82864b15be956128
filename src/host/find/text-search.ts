// Finds the modules of one build that have a text, and ranks them.
import { textOf } from '../../model/content';
import { BY_BUNDLER, BY_SOURCE, type FoundPlace } from '../../model/find-report';
import { isInstalled } from '../../model/format';
import { asList, asRecord, asString, isRecord } from '../../model/guards';
import type { Asset, ConfigIndex } from './config-index';
import { dropperOf, excerptAround, followText, placeOf, positionAt } from './step-search';
import { likeness, surroundingsIn, type Surroundings } from './surroundings';
import { TextPattern } from './text-pattern';

/** A file that has the text. Its line is worked out only when `place` is called. */
export interface Hit {
  /** The module's file. For a text that is in no module, the file of the place. */
  file: string;
  assets: string[];
  droppedBy?: string;
  rank: number;
  place(): FoundPlace;
}

export interface SearchOptions {
  /** If more imported modules than this have the text, the search returns nothing. */
  mostImports?: number;
  /** The words around the one place in the output that is asked about. */
  around?: Surroundings;
}

/**
 * The most that similar surroundings add to a module's rank, and what a source map that names it
 * adds.
 */
const RANK_OF_LIKENESS = 10;
const RANK_OF_MAPPED = 100;
/** With more hits than this, comparing each with the output would take too long. */
const MOST_COMPARED = 400;
const MOST_MAPPED_MATCHES = 20;

export function searchText(
  index: ConfigIndex,
  pattern: TextPattern,
  { mostImports = Infinity, around }: SearchOptions = {},
): Hit[] {
  const { roots, assets: all } = index.having(pattern.keyword);
  if (roots.length > mostImports) return [];
  const assets = all.filter(({ text }) => pattern.isIn(text));
  const hits = roots
    .flatMap((it) => index.chainsOf(it))
    .flatMap(({ trace, importer }) => {
      const { latest, earliest } = followText(trace, pattern) ?? {};
      if (!latest || !earliest) return [];
      const file = trace.resourcePath;
      const names = latest.droppedBy ? [] : index.assetsOf(file, assets).map((it) => it.name);
      const run = names.length > 0 ? latest : earliest;
      return {
        file,
        assets: names,
        droppedBy: names.length > 0 ? undefined : dropperOf(run),
        // Prefer a text in the source: a transpiler writes the same helpers into many files, and
        // those are seldom what is meant.
        rank: run.match.score + Number(run.first.role === 'source') + (isInstalled(file) ? 0 : 0.5),
        place: () => ({ ...placeOf(run, pattern, index), importer, assets: names }),
        code: textOf(run.last.content),
      };
    });
  const shipping = hits.filter(({ droppedBy }) => droppedBy === undefined);
  // Several modules may have the text while their asset has it from only one, so the asset is used
  // to rank them.
  if (shipping.length > 1 && shipping.length <= MOST_COMPARED) {
    const mapped = new Set(around ? [] : mappedPlaces(index, pattern, assets).map((it) => it.file));
    const byAsset = new Map(
      assets.map(({ name, text }) => [name, around ? [around] : surroundingsIn(text, pattern)]),
    );
    for (const hit of shipping) {
      const places = hit.assets.flatMap((it) => byAsset.get(it) ?? []);
      hit.rank += RANK_OF_LIKENESS * likeness(places, hit.code, pattern);
      const isMapped = mapped.size > 0 && (mapped.has(hit.file) || mapped.has(hit.place().file));
      if (isMapped) hit.rank += RANK_OF_MAPPED;
    }
  }
  const explained = new Set(shipping.flatMap((it) => it.assets));
  const unexplained = assets.filter(({ name }) => !explained.has(name));
  return [...hits, ...hitsOutsideLoaders(index, pattern, unexplained)];
}

/** Where the assets' own source maps say that the text is from. */
function mappedPlaces(index: ConfigIndex, pattern: TextPattern, assets: Asset[]) {
  return assets.flatMap((asset) => {
    const lookUp = index.mapOf(asset);
    const matches = lookUp ? pattern.likeliestIn(asset.text, MOST_MAPPED_MATCHES) : [];
    return matches.flatMap(({ offset }) => {
      const { source, line } = lookUp?.(positionAt(asset.text, offset)) ?? {};
      const file = source === undefined ? undefined : index.fileNamed(source, '');
      return file === undefined ? [] : { file, line };
    });
  });
}

/** Explains the assets that have the text although none of their modules does. */
function hitsOutsideLoaders(index: ConfigIndex, pattern: TextPattern, assets: Asset[]): Hit[] {
  if (assets.length === 0) return [];
  const defined = definedByPlugins(index, pattern, assets);
  const open = assets.filter(({ name }) => !defined.some((it) => it.assets.includes(name)));
  return [...defined, ...open.flatMap((it) => hitInAssetOnly(index, pattern, it))];
}

/**
 * A plugin such as DefinePlugin replaces a name with a value. If that value has the text, the
 * modules that use the name are the hits.
 */
function definedByPlugins(index: ConfigIndex, pattern: TextPattern, assets: Asset[]): Hit[] {
  const { evaluated = [], buildConfig } = index.config;
  const config = evaluated.find(({ name }) => name === buildConfig.part) ?? evaluated[0];
  return asList(config?.settings.plugins).flatMap((each) => {
    const { plugin, options } = asRecord(each);
    return namesOfValue(options, pattern, []).flatMap((name) => {
      const named = new TextPattern(name);
      return index
        .having(named.keyword)
        .roots.flatMap((it) => index.chainsOf(it))
        .flatMap(({ trace, importer }) => {
          const run = followText(trace, named)?.latest;
          const names = index.assetsOf(trace.resourcePath, assets).map((it) => it.name);
          if (!run || run.droppedBy || run.match.score < 4 || names.length === 0) {
            return [];
          }
          const author = { step: BY_BUNDLER, plugin: asString(plugin), importer, assets: names };
          const place = () => ({ ...placeOf(run, named, index), ...author });
          return { file: trace.resourcePath, assets: names, rank: run.match.score, place };
        });
    });
  });
}

/** The dotted path of each string among a plugin's options that has the text. */
function namesOfValue(value: unknown, pattern: TextPattern, path: string[]): string[] {
  if (Array.isArray(value)) return value.flatMap((it) => namesOfValue(it, pattern, path));
  if (isRecord(value)) {
    return Object.entries(value).flatMap(([key, it]) => namesOfValue(it, pattern, [...path, key]));
  }
  return path.length > 0 && pattern.isIn(asString(value) ?? '') ? [path.join('.')] : [];
}

/**
 * For a text that is only in an asset. Its place is in the file that the asset was copied from, or
 * where the asset's source map points, or else in the asset itself.
 */
function hitInAssetOnly(index: ConfigIndex, pattern: TextPattern, asset: Asset): Hit[] {
  const { name, from, text } = asset;
  const match = pattern.bestIn(text);
  if (!match) return [];
  const [mapped] = mappedPlaces(index, pattern, [asset]);
  const inSource = from === undefined ? undefined : pattern.bestIn(index.textAt(from));
  const origin =
    from !== undefined && inSource
      ? { file: from, line: positionAt(index.textAt(from), inSource.offset).line + 1 }
      : { file: mapped?.file ?? from ?? index.pathOfAsset(name), line: mapped?.line };
  const place: FoundPlace = {
    ...origin,
    step: inSource ? BY_SOURCE : BY_BUNDLER,
    assets: [name],
    module: index.hasModule(origin.file) ? origin.file : undefined,
    excerpt: excerptAround(text, match),
  };
  return [
    { file: place.file, assets: [name], rank: inSource ? inSource.score : -10, place: () => place },
  ];
}
