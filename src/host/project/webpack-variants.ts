import type { BuildDefinition } from './build-definition';
import type { Group } from './folder-builds';
import { toolNamed } from './tools';

/** For each build that uses Turbopack, a variant that shows the chains which webpack would run. */
export function webpackVariantsOf(groups: Group[]): Group[] {
  return groups
    .flat()
    .filter(usesTurbopack)
    .map((definition): Group => [
      {
        ...definition,
        name: `${definition.name}:webpack`,
        id: `${definition.id}, as with webpack`,
        key: `${definition.key} webpack`,
        label: `${definition.label}, as with webpack`,
        otherNames: undefined,
        isWebpackVariant: true,
      },
    ]);
}

function usesTurbopack({ project: { launch, root } }: BuildDefinition): boolean {
  return toolNamed(launch?.tool)?.usesTurbopack?.(launch?.command ?? '', root) ?? false;
}
