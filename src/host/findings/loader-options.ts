import type { UnknownOption } from '../../model/evidence';
import { listed } from '../../model/format';
import type { Change } from '../../model/repair';
import { ruleLocation, type Trace } from '../../model/trace';
import { firstLine, loaderSteps, type Detector, type Drafts, type LoaderStep } from './detector';
import { ignoredOptions, pluginsFunctionIn, unwrapOption } from './ignored-options';
import { adviseOnPackage } from './install-advice';
import { editLoaderEntry, renameAt } from '../repairs/changes';

type Meant = UnknownOption['meant'][number];

const dotted = (path: string[]) => path.join('.');

function describeMeant({ path, how }: Meant): string {
  const where = dotted(path);
  return {
    moved: `It has that option at ${where}.`,
    spelt: `It has one that is spelt ${where}.`,
    renamed: `The nearest that it has is ${where}.`,
    'handed-on': `What is meant for its compiler goes in ${dotted(path.slice(0, -1))}.`,
  }[how];
}

export const loaderOptions: Detector = {
  code: 'loader-options',
  stage: 'loader-setup',
  detect: (trace, root) =>
    loaderSteps(trace).flatMap((at): Drafts => {
      const { stepIndex, loader } = at;
      const { unknownOptions, errors } = at.step;
      if (!unknownOptions) {
        return [ignoredOptions(at, root), misspeltPackage(at, trace, root)].flat();
      }
      const who = `${loader.name}${loader.package ? ` ${loader.package.version}` : ''}`;
      const complaints = (errors[0] ?? '')
        .split('\n')
        .filter((it) => /^ ?- |^options/.test(it))
        .map((it) => it.replace(/^ ?- | These properties are valid:$/g, ''));
      const evidence =
        complaints.length > 0 ? complaints.slice(0, 5) : [firstLine(errors[0] ?? '')];
      if (unknownOptions.length === 0) {
        const problem = `${who} rejects its options: ${evidence[0] ?? ''}`;
        return { stepIndex, evidence, problem, fix: 'Give the option a value of that kind.' };
      }

      const pluginsFunction = pluginsFunctionIn(loader);
      // One plan takes each option's likeliest meaning, the next its second, and so on.
      const choices = Math.max(1, ...unknownOptions.map(({ meant }) => meant.length));
      const plans = Array.from({ length: choices }, (_, choice) =>
        unknownOptions.map(({ path, meant }) => ({
          from: path,
          to: (meant[choice] ?? meant[0])?.path,
        })),
      );
      const titleOf = (plan: (typeof plans)[number]) =>
        listed(
          plan.map(({ from, to }) =>
            to ? `write ${dotted(from)} as ${dotted(to)}` : `remove ${dotted(from)}`,
          ),
        ).replace(/^./, (it) => it.toUpperCase());
      return {
        stepIndex,
        evidence,
        problem: unknownOptions
          .map(
            ({ path, meant: [likeliest] }) =>
              `${who} has no option ${dotted(path)}.${likeliest ? ` ${describeMeant(likeliest)}` : ''}`,
          )
          .join(' '),
        fix: `${titleOf(plans[0] ?? [])}.${pluginsFunction ? ' Give plugins as a list, since a function is no longer called.' : ''}`,
        repairs: plans.map((plan) =>
          editLoaderEntry(root, loader, titleOf(plan), (it) => [
            ...unwrapOption(it, pluginsFunction),
            ...plan.map((move): Change => ({ type: 'move-option', loader: it, ...move })),
          ]),
        ),
      };
    }),
};

/** Such as a preset or a plugin. */
function misspeltPackage(
  { step, stepIndex, loader }: LoaderStep,
  trace: Trace,
  root: Trace,
): Drafts {
  const missing = trace.evidence?.missingPackage;
  const [complaint] = step.errors;
  if (missing?.standing !== 'misspelt' || complaint === undefined) return [];
  const written = [missing.name, missing.name.replace(/^babel-(preset|plugin)-/, '')].find((it) =>
    JSON.stringify(loader.options ?? {}).includes(`"${it}"`),
  );
  if (written === undefined) return [];
  const rename = (to: string) => [renameAt(ruleLocation(root, loader.rule), written, to)];
  return {
    ...adviseOnPackage(missing, { rename }),
    stepIndex,
    problem: `${loader.name}'s options name ${written}, and no such package is installed.`,
    evidence: [firstLine(complaint)],
  };
}
