import { textOf } from '../../model/content';
import { baseName } from '../../model/format';
import { asRecord } from '../../model/guards';
import type { Change } from '../../model/repair';
import { settingsToolOf } from '../../model/settings';
import type { Loader, Trace } from '../../model/trace';
import { dialectOf, parseSource } from '../../source/syntax';
import {
  firstLine,
  loaderSteps,
  withOrigin,
  type Detector,
  type Draft,
  type LoaderStep,
} from './detector';
import { isScript } from './languages';
import { setOption, withListed } from './repairs';

/** The plugins whose place in a config needs no options. */
const PLUGINS: Record<string, Omit<Extract<Change, { type: 'add-plugin' }>, 'type'> | undefined> = {
  'vue-loader': { name: 'VueLoaderPlugin', from: 'vue-loader', isNamedExport: true },
  'mini-css-extract-plugin': {
    name: 'MiniCssExtractPlugin',
    from: 'mini-css-extract-plugin',
    isNamedExport: false,
  },
};

const COMPLAINT =
  /\b(without (the|its) (corresponding )?|forgot to add \S*|make sure to (include|add) \S*)plugin|plugin\S* (is |was )?(missing|not (been )?(found|added|applied|registered))/i;

export const missingPlugin: Detector = {
  code: 'missing-plugin',
  explains: ['no-loader', 'wrong-input', 'missing-plugin', 'loader-version', 'bad-setting'],
  detect(trace, root) {
    return loaderSteps(trace).flatMap((at): Draft | Draft[] => {
      const { step, stepIndex, loader } = at;
      const ofBabel = missingPreset(trace, root, at);
      if (ofBabel) return ofBabel;
      // The built-in engine runs no plugin, whatever the config has.
      if (root.engine.name === 'builtin') return [];
      const complaint = step.errors
        .map((it) => it.split('\n')[0] ?? '')
        .find((it) => COMPLAINT.test(it));
      if (
        (complaint === undefined && !lacksVuePlugin(trace, loader)) ||
        step.settings?.found.length
      ) {
        return [];
      }
      const known = Object.hasOwn(PLUGINS, loader.name) ? PLUGINS[loader.name] : undefined;
      const name = known?.name ?? /\b[A-Z]\w+Plugin\b/.exec(complaint ?? '')?.[0];
      return {
        stepIndex,
        problem: `${loader.name} needs ${name ?? 'its plugin'}, which the config does not apply.`,
        fix: name ? `Add new ${name}() to plugins.` : 'Add that plugin to plugins.',
        repairs: [
          known && {
            title: `Add new ${known.name}() to plugins`,
            changes: [{ type: 'add-plugin', ...known }],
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
    name === 'vue-loader' &&
    via !== 'block' &&
    error !== undefined &&
    hasBlocks &&
    rules.every(({ author }) => author !== 'plugin')
  );
}

/** Babel names what it lacks, but does so also for a mistake in the file, and for settings that it has not found. */
function missingPreset(
  trace: Trace,
  root: Trace,
  { step, stepIndex, loader }: LoaderStep,
): Draft | undefined {
  const [, name, list = ''] =
    /^Add (@babel\/\S+) .*to the '(\w+)' section/m.exec(step.errors[0] ?? '') ?? [];
  // Behind a TypeScript compiler that has yet to run, the order is at fault.
  const isValid = () =>
    isScript(trace) &&
    trace.loaders.every((it) => it.name !== 'ts-loader') &&
    parseSource(textOf(trace.source), dialectOf(trace.resourcePath));
  if (name === undefined || trace.evidence?.unreadSettings || !isValid()) return undefined;
  const [file] = step.settings?.found.filter((it) => settingsToolOf(it)?.name === 'Babel') ?? [];
  const isListed = asRecord(loader.options)[list] !== undefined;
  return {
    stepIndex,
    problem: `Babel has nothing that reads the syntax of ${baseName(trace.resourcePath)}: it needs ${name}.`,
    fix: `Add ${name} to the ${list} in ${file ?? `${loader.name}'s options`}.`,
    repairs: [
      isListed
        ? withListed(root, loader, `Add ${name} to ${loader.name}'s ${list}`, (it) => [
            { type: 'append-option', loader: it, path: [list], value: name },
          ])
        : setOption(root, loader, [list], [name]),
    ],
    evidence: [`${withOrigin(loader)} said: ${firstLine(step.errors[0] ?? '')}`],
  };
}
