import { knownLoader } from '../../model/loaders';
import type { Loader, Trace } from '../../model/trace';
import { loaderSteps, withOrigin, type Detector, type Draft } from './detector';

const COMPLAINT =
  /\b(without (the|its) (corresponding )?|forgot to add \S*|make sure to (include|add) \S*)plugin|plugin\S* (is |was )?(missing|not (been )?(found|added|applied|registered))/i;

export const missingPlugin: Detector = {
  code: 'missing-plugin',
  stage: 'loader-setup',
  symptomOf: ['earlier-error', 'missing-plugin'],
  detect(trace, root) {
    // The built-in engine runs no plugin, whatever the config has.
    if (root.engine.name === 'builtin') return [];
    return loaderSteps(trace).flatMap(({ step, stepIndex, loader }): Draft | Draft[] => {
      const complaint = step.errors
        .map((it) => it.split('\n')[0] ?? '')
        .find((it) => COMPLAINT.test(it));
      if (
        (complaint === undefined && !lacksVuePlugin(trace, loader)) ||
        step.settings?.found.length
      ) {
        return [];
      }
      const known = knownLoader(loader.name).plugin;
      const name = known?.name ?? /\b[A-Z]\w+Plugin\b/.exec(complaint ?? '')?.[0];
      return {
        stepIndex,
        problem: `${loader.name} needs ${name ?? 'its plugin'}, which the config does not apply.`,
        fix: name ? `Add new ${name}() to plugins.` : 'Add that plugin to plugins.',
        repairs: [
          known && {
            title: `Add new ${known.name}() to plugins`,
            changes: [{ type: 'add-plugin', from: loader.name, ...known }],
          },
        ],
        evidence: [
          complaint === undefined
            ? 'No rule hands its blocks on'
            : `${withOrigin(loader)} said: ${complaint}`,
        ],
      };
    });
  },
};

/** vue-loader complains only once in a process. */
function lacksVuePlugin({ via, rules, children, error }: Trace, { name }: Loader): boolean {
  const hasBlocks = children.some((it) => it.via === 'block');
  return (
    knownLoader(name).requestsBlocks === true &&
    via !== 'block' &&
    error !== undefined &&
    hasBlocks &&
    rules.every(({ author }) => author !== 'plugin')
  );
}
