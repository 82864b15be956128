import type { UnknownOption } from '../../model/evidence';
import { listed } from '../../model/format';
import { asRecord } from '../../model/guards';
import type { Change, ListedLoader } from '../../model/repair';
import type { Loader, Trace } from '../../model/trace';
import { firstLine, loaderSteps, type Detector, type Draft } from './detector';
import { withListed } from './repairs';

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

/** Before version 4, postcss-loader called such a function. Its schema still lets one through. */
function pluginsFunctionIn({ name, options }: Loader, ...owner: string[]): string[] | undefined {
  const { plugins } = owner.reduce((object, key) => asRecord(object[key]), asRecord(options));
  const isFunction = typeof plugins === 'string' && plugins.startsWith('[Function');
  return name === 'postcss-loader' && isFunction ? [...owner, 'plugins'] : undefined;
}

const unwrap = (loader: ListedLoader, path: string[] | undefined): Change[] =>
  path ? [{ type: 'unwrap-option', loader, path }] : [];

function ignoredPlugins(loader: Loader, stepIndex: number, root: Trace): Draft[] {
  const path = pluginsFunctionIn(loader, 'postcssOptions');
  if (!path) return [];
  const title = `Write ${dotted(path)} as the list that it returns`;
  return [
    {
      stepIndex,
      severity: 'warning',
      problem: `${loader.name} never calls the function in ${dotted(path)}, so none of those plugins runs.`,
      fix: `${title}.`,
      evidence: [`Its options are: ${firstLine(JSON.stringify(loader.options))}`],
      repairs: [withListed(root, loader, title, (it) => unwrap(it, path))],
    },
  ];
}

export const loaderOptions: Detector = {
  code: 'loader-options',
  explains: ['loader-version', 'bad-setting', 'settings-not-read', 'wrong-input'],
  detect: (trace, root) =>
    loaderSteps(trace).flatMap(
      ({ step: { unknownOptions, errors }, stepIndex, loader }): Draft[] => {
        if (!unknownOptions) return ignoredPlugins(loader, stepIndex, root);
        const who = `${loader.name}${loader.package ? ` ${loader.package.version}` : ''}`;
        const complaints = (errors[0] ?? '')
          .split('\n')
          .filter((it) => /^ ?- |^options/.test(it))
          .map((it) => it.replace(/^ ?- | These properties are valid:$/g, ''));
        const evidence =
          complaints.length > 0 ? complaints.slice(0, 5) : [firstLine(errors[0] ?? '')];
        if (unknownOptions.length === 0) {
          const problem = `${who} rejects its options: ${evidence[0] ?? ''}`;
          return [{ stepIndex, evidence, problem, fix: 'Give the option a value of that kind.' }];
        }

        const thunk = pluginsFunctionIn(loader);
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
        return [
          {
            stepIndex,
            evidence,
            problem: unknownOptions
              .map(
                ({ path, meant: [likeliest] }) =>
                  `${who} has no option ${dotted(path)}.${likeliest ? ` ${describeMeant(likeliest)}` : ''}`,
              )
              .join(' '),
            fix: `${titleOf(plans[0] ?? [])}.${thunk ? ' Give plugins as a list, since a function is no longer called.' : ''}`,
            repairs: plans.map((plan) =>
              withListed(root, loader, titleOf(plan), (it) => [
                ...unwrap(it, thunk),
                ...plan.map((move): Change => ({ type: 'move-option', loader: it, ...move })),
              ]),
            ),
          },
        ];
      },
    ),
};
