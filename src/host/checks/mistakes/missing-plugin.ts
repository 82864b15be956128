import { hasRole, knownLoader } from '../../../model/loaders';
import type { Loader, Trace } from '../../../model/trace';
import { inEachStep, withOrigin, type Check } from '../check';
import { usersRules } from '../edits/file-kinds';

const COMPLAINT =
  /\b(without (the|its) (corresponding )?|forgot to add \S*|make sure to (include|add) \S*)plugin|plugin\S* (is |was )?(missing|not (been )?(found|added|applied|registered))/i;

export const missingPlugin: Check = {
  code: 'missing-plugin',
  stage: 'loader-setup',
  symptomOf: ['earlier-error', 'missing-plugin'],
  isConfigWide: true,
  detect: inEachStep(({ step, loader }, trace, root) => {
    // The built-in engine runs no plugins. And the error of a loader with a settings file is about
    // a plugin of its compiler, such as Babel.
    if (root.engine.name === 'builtin' || step.settings?.found.length) return [];
    const complaint = step.errors
      .map((it) => it.split('\n')[0] ?? '')
      .find((it) => COMPLAINT.test(it));
    const sign =
      complaint === undefined
        ? silentSignOf(trace, loader, root)
        : `${withOrigin(loader)} said: ${complaint}`;
    if (sign === undefined) return [];
    const { plugin: known } = knownLoader(loader.name);
    const plugin = known && { from: loader.name, ...known };
    const name = known?.name ?? /\b[A-Z]\w+Plugin\b/.exec(complaint ?? '')?.[0];
    const title = `Add ${name ? `new ${name}()` : 'that plugin'} to plugins`;
    return {
      problem: `${loader.name} needs ${name ?? 'its plugin'}, which the config does not apply.`,
      fix: `${title}.`,
      suggestions: [plugin && { title, changes: [{ type: 'add-plugin', ...plugin }] }],
      evidence: [sign],
    };
  }),
};

function silentSignOf(trace: Trace, loader: Loader, { engine }: Trace): string | undefined {
  if (lacksVuePlugin(trace, loader)) return 'No rule applies loaders to its blocks';
  // Under webpack, the loader complains. Under Rspack, the build passes.
  const losesCss =
    engine.name === 'rspack' &&
    hasRole(loader, 'extracts-css') &&
    trace.evidence?.cssExtractor === undefined &&
    usersRules(trace).some(({ path }) => path === loader.rule);
  return losesCss
    ? 'It takes the CSS out of the module, and nothing writes that to a file'
    : undefined;
}

/**
 * vue-loader reports its missing plugin only once in a process, so it must also be detected from
 * the rules.
 */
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
