import type { Recipe } from './recipe';
import type { Group } from './recipes';
import { toolNamed } from './tools';

/** For each command that builds with Turbopack: the same, with the chains that webpack would run. */
export function webpackTwinsOf(groups: Group[]): Group[] {
  return groups
    .flat()
    .filter(usesTurbopack)
    .map((recipe): Group => [
      {
        ...recipe,
        name: `${recipe.name}:webpack`,
        id: `${recipe.id}, as with webpack`,
        key: `${recipe.key} webpack`,
        label: `${recipe.label}, as with webpack`,
        otherNames: undefined,
        isWebpackTwin: true,
      },
    ]);
}

function usesTurbopack({ project: { launch, root } }: Recipe): boolean {
  return toolNamed(launch?.tool)?.usesTurbopack?.(launch?.command ?? '', root) ?? false;
}
