import { dependsOn, findInstalled, readManifest } from '../../source/manifest';
import { asksForTurbopack } from '../../source/next-flags';
import type { Recipe } from './recipe';
import type { Group } from './recipes';

/** For each Next.js command that builds with Turbopack: the same, with the chains that webpack would run. */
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
  if (launch?.tool !== 'Next.js' || dependsOn(readManifest(root), 'next-rspack')) return false;
  const major = parseInt(String(findInstalled('next', root)?.fields.version));
  return asksForTurbopack(launch.command.split(/\s+/), major);
}
