import { baseName, plural, withoutRoot } from '../../model/format';
import type { StageDetails } from '../../model/panel';
import type { PipelineStep } from '../../model/pipeline';
import { settingsToolOf } from '../../model/settings';
import type { Loader, Step, Trace } from '../../model/trace';

// The evidence on a step, in words that the panel and the terminal share.

export function describePackage({ package: known }: Loader): string | undefined {
  if (!known) return undefined;
  const peers = known.peers
    .filter(({ installed }) => installed !== undefined)
    .map(({ name, range, installed = '', isAdmitted }) =>
      isAdmitted
        ? `admits ${name} ${installed}`
        : `does not admit ${name} ${installed}: it wants ${range}`,
    );
  return [`${known.name} ${known.version}`, ...peers].join('; ');
}

/** One line for each tool whose settings were looked for, and nowhere found. */
export function describeVainSearches({ settings }: Step, root: string | undefined): string[] {
  const { found = [], missing = [] } = settings ?? {};
  const toolOf = (file: string) =>
    settingsToolOf(file)?.name ?? baseName(file).replace(/(?<=.)\..*/, '');
  // Compilers also probe for misspellings, which are of no interest beside the real names.
  const telling = missing.some(settingsToolOf) ? missing.filter(settingsToolOf) : missing;
  return [...new Set(telling.map(toolOf))]
    .filter((tool) => !found.some((it) => toolOf(it) === tool))
    .map((tool) => {
      const own = missing.filter((it) => toolOf(it) === tool);
      const names = [...new Set(own.map(baseName))];
      const folders = [
        ...new Set(own.map((it) => it.slice(0, -baseName(it).length).replace(/\.config.$/, ''))),
      ];
      const start =
        withoutRoot(folders.toSorted((a, b) => b.length - a.length)[0] ?? '', root) || './';
      const more = names.length > 2 ? ` and ${plural(names.length - 2, 'other name')}` : '';
      return `${names.slice(0, 2).join(', ')}${more} in ${start}${folders.length > 1 ? ' and above' : ''}`;
    });
}

export function stepEvidence({ step, loader }: PipelineStep, root: string | undefined): string[] {
  const files = (verb: string, paths: string[] = []) =>
    paths.length > 0 ? [`${verb} ${paths.map((it) => withoutRoot(it, root)).join(', ')}`] : [];
  return [
    ...(step.output || step.errors.length > 0 ? [describePackage(loader) ?? []].flat() : []),
    ...files('read its settings from', step.settings?.found),
    ...describeVainSearches(step, root).map((it) => `looked in vain for ${it}`),
    ...files(
      'read, without declaring it,',
      step.undeclared?.map(({ path }) => path),
    ),
  ];
}

export function describeLinkage({ linkage }: Trace): string | undefined {
  if (!linkage) return undefined;
  const { exports, asks } = linkage;
  const brief = (names: string[]) => names.slice(0, 8).join(', ') + (names.length > 8 ? ', …' : '');
  const names = [...new Set(asks.flatMap((it) => it.names))];
  const isBare = asks.every(({ form }) => form === 'bare');
  const asked =
    names.length > 0
      ? brief(names)
      : isBare
        ? 'only its effects'
        : asks.some(({ form }) => form !== 'import')
          ? 'the whole module'
          : 'no name';
  const offered = exports?.names.map((it) =>
    exports.empty.includes(it) ? `${it} (undefined)` : it,
  );
  const gives =
    offered &&
    `Exports ${brief([...offered, ...(exports?.isOpen ? ['all of another module'] : [])]) || 'nothing'}. `;
  return `${gives ?? ''}Its importer uses ${asked}.`;
}

export function filesOf({ settings, dependencies, undeclared = [] }: Step): StageDetails['files'] {
  const found = settings?.found ?? [];
  return [
    ...found.map((name) => ({ name, role: 'settings' as const })),
    ...dependencies
      .filter((it) => !found.includes(it))
      .map((name) => ({ name, role: 'dependency' as const })),
    ...undeclared.map(({ path }) => ({ name: path, role: 'undeclared' as const })),
  ];
}
