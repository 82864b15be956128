import { textOf } from '../../model/content';
import { baseName } from '../../model/format';
import { asRecord } from '../../model/guards';
import { knownLoader } from '../../model/loaders';
import type { Remedy, Value } from '../../model/repair';
import { settingsToolOf } from '../../model/settings';
import type { Loader, Trace } from '../../model/trace';
import { dialectOf, endOfJavaScript, parseSource, type Dialect } from '../../source/syntax';
import {
  firstLine,
  loaderSteps,
  withOrigin,
  type Detector,
  type Drafts,
  type LoaderStep,
} from './detector';
import { isJsx, isScript } from '../evidence/languages';
import { appendOption, describeSetting, setOption } from '../repairs/changes';

interface SyntaxFailure extends LoaderStep {
  root: Trace;
  complaint: string;
  source: string;
  dialect: Dialect;
}
type SyntaxRemedy = Remedy & { needs: string };

const compilerOf = (loader: Loader | undefined) => knownLoader(loader?.name).compiler;

export const syntaxNotEnabled: Detector = {
  code: 'syntax-not-enabled',
  stage: 'loader-setup',
  detect(trace, root) {
    if (trace.error?.kind === 'parse') return jsxLeftByTypeScript(trace, root);
    const failed = loaderSteps(trace).find(({ step }) => step.errors.length > 0);
    // With ts-loader still to run, the order of the loaders is at fault.
    const hasOtherCause =
      trace.evidence?.unreadSettings ?? trace.loaders.some((it) => compilerOf(it) === 'TypeScript');
    if (!failed || hasOtherCause || !isScript(trace)) return [];

    const { step, stepIndex, loader } = failed;
    const [complaint = ''] = step.errors;
    const [source, dialect] = [textOf(trace.source), dialectOf(trace.resourcePath)];
    const remedy = remedyFor({ ...failed, root, complaint, source, dialect });
    // A real syntax error gives the same message, so the file must parse with that syntax.
    const grammar = dialect === 'js' && remedy?.needs.includes('decorators') ? 'tsx' : dialect;
    if (!remedy || !parseSource(source, grammar)) return [];
    const file = baseName(trace.resourcePath);
    return {
      stepIndex,
      problem: `${loader.name} is not set up to read the syntax of ${file}: it needs ${remedy.needs}.`,
      fix: remedy.fix,
      repairs: remedy.repairs,
      evidence: [
        `${withOrigin(loader)} said: ${firstLine(complaint)}`,
        `With that syntax, ${file} parses without error`,
      ],
    };
  },
};

/** With no `jsx` setting, TypeScript leaves the elements as they are. */
function jsxLeftByTypeScript(trace: Trace, root: Trace): Drafts {
  const last = loaderSteps(trace).at(-1);
  const isLeft =
    last && compilerOf(last.loader) === 'TypeScript' && isJsx(textOf(last.step.output));
  if (!isLeft || trace.evidence?.blamedSetting || trace.evidence?.unreadSettings) return [];
  const { step, stepIndex, loader } = last;
  const [file = 'tsconfig.json'] = step.settings?.found ?? [];
  return {
    stepIndex,
    problem: `${loader.name} left the JSX of ${baseName(trace.resourcePath)} as it is, since it has no jsx setting that compiles it.`,
    fix: `Set compilerOptions.jsx to "react-jsx" in ${file}, or in the loader's options.`,
    repairs: ['react-jsx', 'react'].map((it) =>
      setOption(root, loader, ['compilerOptions', 'jsx'], it),
    ),
    evidence: [firstLine(trace.error?.message ?? ''), 'Its output parses only as JSX'],
  };
}

function remedyFor(failure: SyntaxFailure): SyntaxRemedy | undefined {
  const compiler = compilerOf(failure.loader);
  if (compiler === 'SWC') return inSwc(failure);
  if (compiler === 'esbuild') return inEsbuild(failure);
  // Many loaders run Babel, and pass its errors on.
  return inBabel(failure);
}

function inBabel(failure: SyntaxFailure): SyntaxRemedy | undefined {
  const { root, step, loader, complaint } = failure;
  const [, asked, section = 'presets'] =
    /^Add (@babel\/\S+) .*to the '(\w+)' section/m.exec(complaint) ?? [];
  // Without its preset, Babel takes TypeScript's types for Flow's, or for a syntax error.
  const lacksTypes = (asked === undefined || asked.includes('flow')) && stopsAtTypes(failure);
  const [name, list] = lacksTypes ? ['@babel/preset-typescript', 'presets'] : [asked, section];
  if (name === undefined) return undefined;
  const [file] = step.settings?.found.filter((it) => settingsToolOf(it)?.name === 'Babel') ?? [];
  return {
    needs: name,
    fix: `Add ${name} to the ${list} in ${file ?? `${loader.name}'s options`}.`,
    repairs: [appendOption(root, loader, [list], name)],
  };
}

/** A parser that knew TypeScript would have got past the first line that has any. */
function stopsAtTypes({ loader, complaint, source, dialect }: SyntaxFailure): boolean {
  const line = /\((\d+):\d+\):?$/m.exec(complaint)?.[1];
  return (
    compilerOf(loader) === 'Babel' && dialect !== 'js' && Number(line) === endOfJavaScript(source)
  );
}

function inSwc(failure: SyntaxFailure): SyntaxRemedy | undefined {
  const { loader, complaint, source, dialect } = failure;
  const { syntax, jsx } = asRecord(asRecord(asRecord(loader.options).jsc).parser);
  const parser = ['jsc', 'parser'];
  if (complaint.includes('missing field `syntax`')) {
    const isTyped = dialect !== 'js';
    const path = [...parser, 'syntax'];
    return withOption(
      failure,
      isTyped ? 'TypeScript' : 'JavaScript',
      path,
      isTyped ? 'typescript' : 'ecmascript',
    );
  }
  if (!/Syntax Error|expected/i.test(complaint) || failure.step.unknownOptions) return undefined;
  if (dialect !== 'js') {
    return syntax === 'ecmascript' && endOfJavaScript(source) !== undefined
      ? withOption(failure, 'TypeScript', parser, { syntax: 'typescript', tsx: dialect === 'tsx' })
      : undefined;
  }
  if (jsx === true || !isJsx(source)) return undefined;
  return syntax === undefined
    ? withOption(failure, 'JSX', parser, { syntax: 'ecmascript', jsx: true })
    : withOption(failure, 'JSX', [...parser, syntax === 'typescript' ? 'tsx' : 'jsx'], true);
}

function inEsbuild(failure: SyntaxFailure): SyntaxRemedy | undefined {
  return failure.complaint.includes('JSX syntax extension is not currently enabled')
    ? withOption(failure, 'JSX', ['loader'], 'jsx')
    : undefined;
}

function withOption(
  { root, loader }: SyntaxFailure,
  syntax: string,
  path: string[],
  value: Value,
): SyntaxRemedy {
  return {
    needs: `${syntax} switched on`,
    fix: `${describeSetting(loader, path, value)}.`,
    repairs: [setOption(root, loader, path, value)],
  };
}
