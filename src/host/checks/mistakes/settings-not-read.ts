import { baseName } from '../../../model/format';
import { hasRole, knownLoader } from '../../../model/loaders';
import { allTraces, type Trace } from '../../../model/trace';
import { describeVainSearches } from '../../present/evidence';
import { stepAt, type Detector, type Drafts } from '../check';
import { addLoader, relativeTo, setOption } from '../edits/changes';

export const settingsNotRead: Detector = {
  code: 'settings-not-read',
  stage: 'reach',
  symptomOf: ['bad-encoding', 'loader-options', 'loader-version'],
  detect(trace, root) {
    if (trace.evidence?.unusedSettings) return neverRun(trace, root, trace.evidence.unusedSettings);
    const { stepIndex, tool = '', file, stopsAt } = trace.evidence?.unreadSettings ?? {};
    const at = stepAt(trace, stepIndex);
    const option = knownLoader(at?.loader.name).settingsFile?.option;
    if (!at || !option || file === undefined) return [];
    const { step, loader } = at;
    const relative = relativeTo(root.setup?.root, file);
    // ts-loader resolves a path with a leading dot from the first file that it compiles.
    const value = tool === 'TypeScript' ? relative.replace(/^\.\//, '') : relative;
    const name = `name it in ${loader.name}'s ${option.join('.')}`;
    return {
      stepIndex,
      severity: trace.error ? 'error' : 'warning',
      problem: stopsAt
        ? `${file} does not apply to ${baseName(trace.resourcePath)}: the search for it stops at ${stopsAt}. So ${tool} ran with no settings.`
        : `No ${tool} config was found, though there is one at ${file}. So ${tool} ran with no settings.`,
      fix:
        stopsAt && tool === 'Babel'
          ? `Move its settings to babel.config.json, which applies across packages, or ${name}.`
          : `Move it to the project's folder, or ${name}.`,
      repairs: [setOption(root, loader, option, value)],
      evidence: [
        `${file} exists`,
        ...describeVainSearches(step, root.setup?.root).map(
          (it) => `${loader.name} looked in vain for ${it}`,
        ),
      ],
    };
  },
};

function neverRun(
  trace: Trace,
  root: Trace,
  { loader, file }: { loader: string; file: string },
): Drafts {
  const cssLoader = allTraces(trace)
    .flatMap(({ loaders }) => loaders)
    .find((it) => hasRole(it, 'makes-css-module'));
  if (trace.error || cssLoader?.rule === undefined) return [];
  return {
    severity: 'warning',
    rule: cssLoader.rule,
    problem: `${file} has no effect on ${baseName(trace.resourcePath)}: no rule names ${loader}, which would read it.`,
    fix: `List ${loader} after ${cssLoader.name}, or remove that file.`,
    repairs: [addLoader(root, loader, 'after', cssLoader)],
    evidence: [`${file} exists`, `${loader} is installed`],
  };
}
