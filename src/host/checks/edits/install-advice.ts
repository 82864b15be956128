import type { MissingPackage, PackageManager } from '../../../model/evidence';
import type { Advice } from '../../../model/suggestion';

const ADD_COMMANDS = {
  npm: 'npm install --save-dev',
  pnpm: 'pnpm add -D',
  yarn: 'yarn add -D',
  bun: 'bun add -D',
};

interface Context {
  /** If it is given, the advice is a command to run. */
  packageManager?: PackageManager;
  /** What else would help, as a clause. */
  otherwise?: string;
  /** Makes the suggestions that write another package name instead. */
  rename?: (to: string) => Advice['suggestions'];
}

/**
 * The only place that advises installing a missing package. Anyone can publish under a misspelt
 * name, so such a name is never advised.
 */
export function adviseOnPackage(
  { name, standing, meant }: MissingPackage,
  { packageManager, otherwise, rename }: Context = {},
): Advice {
  const install = (it: string) =>
    packageManager ? `Run ${ADD_COMMANDS[packageManager]} ${it}` : `Install ${it}`;
  if (standing === 'listed') {
    const all = packageManager ? `Run ${packageManager} install` : 'Install the dependencies';
    return { fix: `${all}: package.json lists ${name}.`, needsInstall: true };
  }
  if (standing !== 'misspelt') {
    const caution =
      standing === 'unknown' ? ' package.json does not list it, so check its spelling first.' : '';
    const fix = `${install(name)}${otherwise ? `, or ${otherwise}` : ''}.${caution}`;
    return { fix, needsInstall: true };
  }

  const [likeliest] = meant;
  if (!likeliest) return { fix: `Correct the name ${name}. No package like it is installed.` };
  const inProject = meant.filter(({ isInProject }) => isInProject).map((it) => it.name);
  if (inProject.length === 0) {
    const fix = `${install(likeliest.name)}, and write that in place of ${name}.`;
    return { fix, needsInstall: true };
  }
  return {
    fix: `The project has a package with nearly that name. Write ${inProject.join(' or ')}.`,
    suggestions: inProject.flatMap((it) => rename?.(it) ?? []),
  };
}
