import { withoutRoot } from '../../model/format';
import type { StageDetails } from '../../model/panel';
import type { PipelineStep } from '../../model/pipeline';
import { describeMissingSettings } from '../../model/settings';
import type { Loader, Step, Trace } from '../../model/trace';

// Describes what a step read and what its module exports, for the panel and the terminal alike.

export function describePackage({ package: loaderPackage }: Loader): string | undefined {
  if (!loaderPackage) return undefined;
  const peers = loaderPackage.peers
    .filter(({ installed }) => installed !== undefined)
    .map(({ name, range, installed = '', isAdmitted }) =>
      isAdmitted
        ? `supports the installed ${name} ${installed}`
        : `does not support the installed ${name} ${installed}: it needs ${range}`,
    );
  return [`${loaderPackage.name} ${loaderPackage.version}`, ...peers].join('; ');
}

export function stepEvidence({ step, loader }: PipelineStep, root: string | undefined): string[] {
  const files = (verb: string, paths: string[] = []) =>
    paths.length > 0 ? [`${verb} ${paths.map((it) => withoutRoot(it, root)).join(', ')}`] : [];
  return [
    ...(step.output || step.errors.length > 0 ? [describePackage(loader) ?? []].flat() : []),
    ...files('read its settings from', step.settings?.found),
    ...describeMissingSettings(step.settings, root).map(
      (it) => `looked for, but did not find, ${it}`,
    ),
    ...files(
      'read, without declaring it,',
      step.undeclared?.map(({ path }) => path),
    ),
  ];
}

/** What a module exports, and what its importer uses of that. */
export function describeLinkage({ linkage }: Trace): string | undefined {
  if (!linkage) return undefined;
  const { exports, asks } = linkage;
  const brief = (names: string[]) => names.slice(0, 8).join(', ') + (names.length > 8 ? ', …' : '');
  const names = [...new Set(asks.flatMap((it) => it.names))];
  let asked = 'no name';
  if (names.length > 0) asked = brief(names);
  else if (asks.every(({ form }) => form === 'bare')) asked = 'only its effects';
  else if (asks.some(({ form }) => form !== 'import')) asked = 'the whole module';
  const offered = exports?.names.map((it) =>
    exports.empty.includes(it) ? `${it} (undefined)` : it,
  );
  const exportsSentence =
    offered &&
    `Exports ${brief([...offered, ...(exports?.isOpen ? ['all of another module'] : [])]) || 'nothing'}. `;
  return `${exportsSentence ?? ''}Its importer uses ${asked}.`;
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
