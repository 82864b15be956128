import { textOf } from '../../../model/content';
import { baseName } from '../../../model/format';
import { valueAt } from '../../../model/guards';
import { knownLoader } from '../../../model/loaders';
import type { Advice } from '../../../model/suggestion';
import type { Loader, Trace } from '../../../model/trace';
import { dialectOf, endOfJavaScript, findNode, parseSource } from '../../../source/syntax';
import {
  firstLine,
  loaderSteps,
  withOrigin,
  type Check,
  type FindingDrafts,
  type LoaderStep,
} from '../check';
import { applySetting } from '../edits/changes';
import { toLoaders } from '../edits/makers';
import {
  addToBabel,
  BABEL_PRESETS,
  babelSettingsOf,
  setInTsConfig,
  switchFor,
} from '../edits/syntax';
import { isJsx, isScript } from '../facts/languages';

type Lack = (Advice & { needs: string }) | undefined;

const compilerOf = (loader: Loader | undefined) => knownLoader(loader?.name).compiler;

export const syntaxNotEnabled: Check = {
  code: 'syntax-not-enabled',
  stage: 'loader-setup',
  edits: [toLoaders],
  detect(trace, root) {
    if (trace.evidence?.unreadSettings) return [];
    if (trace.error?.kind === 'parse') return jsxLeftByTypeScript(trace);
    const failed = loaderSteps(trace).find(({ step }) => step.errors.length > 0);
    // With ts-loader still to run, the order of the loaders is at fault.
    const hasTypeScript = trace.loaders.some((it) => compilerOf(it) === 'TypeScript');
    if (!failed || hasTypeScript || !isScript(trace)) return [];

    // Many loaders run Babel, and pass its errors on.
    const lack =
      lackingSwitch(failed, trace, root) ??
      lackingDecorators(failed, trace, root) ??
      lackingInBabel(failed, trace, root);
    // A real syntax error gives the same message, so the file must parse with that syntax.
    const dialect = dialectOf(trace.resourcePath);
    const grammar = dialect === 'js' && lack?.needs.includes('decorators') ? 'tsx' : dialect;
    if (!lack || !parseSource(textOf(trace.source), grammar)) return [];
    const { step, stepIndex, loader } = failed;
    const file = baseName(trace.resourcePath);
    return {
      ...lack,
      stepIndex,
      problem: `${loader.name} is not set up to read the syntax of ${file}: it needs ${lack.needs}.`,
      evidence: [
        `${withOrigin(loader)} said: ${firstLine(step.errors[0] ?? '')}`,
        `With that syntax, ${file} parses without error`,
      ],
    };
  },
};

/** With no `jsx` setting, TypeScript leaves the elements as they are. */
function jsxLeftByTypeScript(trace: Trace): FindingDrafts {
  const last = loaderSteps(trace).at(-1);
  const isLeft =
    last && compilerOf(last.loader) === 'TypeScript' && isJsx(textOf(last.step.output));
  if (!isLeft || trace.evidence?.blamedSetting) return [];
  const [file = 'tsconfig.json'] = last.step.settings?.found ?? [];
  const suggestions = ['react-jsx', 'react'].map((it) => setInTsConfig(last.step, 'jsx', it));
  return {
    stepIndex: last.stepIndex,
    problem: `${last.loader.name} left the JSX of ${baseName(trace.resourcePath)} as it is, since it has no jsx setting that compiles it.`,
    fix: `Set compilerOptions.jsx to "react-jsx" in ${file}, or in the loader's options.`,
    suggestions,
    evidence: [firstLine(trace.error?.message ?? ''), 'Its output parses only as JSX'],
  };
}

function lackingSwitch({ step, loader }: LoaderStep, trace: Trace, root: Trace): Lack {
  const [complaint = ''] = step.errors;
  const [source, dialect] = [textOf(trace.source), dialectOf(trace.resourcePath)];
  const isBeyondJavaScript =
    dialect === 'js' ? isJsx(source) : endOfJavaScript(source) !== undefined;
  const stopsAtSyntax =
    /Syntax Error|expected|JSX syntax/i.test(complaint) &&
    !step.unknownOptions &&
    isBeyondJavaScript;
  if (!stopsAtSyntax && !complaint.includes('missing field `syntax`')) return undefined;
  const setting = switchFor(loader, dialect === 'js' ? 'jsx' : dialect);
  const syntax = dialect !== 'js' ? 'TypeScript' : stopsAtSyntax ? 'JSX' : 'JavaScript';
  return setting && { needs: `${syntax} switched on`, ...applySetting(root, loader, setting) };
}

function lackingDecorators({ step, loader }: LoaderStep, trace: Trace, root: Trace): Lack {
  const setting = knownLoader(loader.name).toReadDecorators;
  if (!setting || step.unknownOptions || valueAt(loader.options, setting.path)) return undefined;
  const tree = parseSource(textOf(trace.source), 'tsx') ?? parseSource(textOf(trace.source), 'ts');
  return findNode(tree, ({ type }: { type: string }) => type === 'Decorator')
    ? { needs: 'decorators switched on', ...applySetting(root, loader, setting) }
    : undefined;
}

function lackingInBabel({ step, loader }: LoaderStep, trace: Trace, root: Trace): Lack {
  const [complaint = ''] = step.errors;
  const [, asked, section = 'presets'] =
    /^Add (@babel\/\S+) .*to the '(\w+)' section/m.exec(complaint) ?? [];
  // Without its preset, Babel stops at the first type, which it takes for Flow's or for a mistake.
  const lacksTypes =
    (asked === undefined || asked.includes('flow')) &&
    compilerOf(loader) === 'Babel' &&
    dialectOf(trace.resourcePath) !== 'js' &&
    Number(/\((\d+):\d+\):?$/m.exec(complaint)?.[1]) === endOfJavaScript(textOf(trace.source));
  const [name, list] = lacksTypes ? [BABEL_PRESETS.types, 'presets'] : [asked, section];
  if (name === undefined) return undefined;
  const file = babelSettingsOf(step);
  const fix = `Add ${name} to the ${list} in ${file ?? `${loader.name}'s options`}.`;
  return { needs: name, fix, suggestions: addToBabel(root, loader, file, list, name) };
}
