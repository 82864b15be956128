import path from 'node:path';
import { baseName, isInstalled } from '../../../model/format';
import { findLoader, hasRole, knownLoader } from '../../../model/loaders';
import { describeMissingSettings, settingsToolOf } from '../../../model/settings';
import { allTraces, type Trace } from '../../../model/trace';
import { namesIn } from '../../../source/files';
import { findInstalled, readManifest } from '../../../source/manifest';
import { firstLine, loaderSteps, stepAt, type Check, type FindingDrafts } from '../check';
import { addLoader, setOption } from '../edits/changes';
import { relativeTo } from '../edits/path-patterns';

interface Facts {
  /** A settings file for a loader that no rule names. */
  unusedSettings?: { loader: string; file: string };
}

export const settingsNotRead: Check<Facts> = {
  code: 'settings-not-read',
  stage: 'reach',
  symptomOf: ['bad-encoding', 'loader-options', 'loader-version'],
  gather: (trace, disk, root) => ({
    unusedSettings: trace === root ? findUnusedSettings(root, disk.root) : undefined,
  }),
  detect(trace, root, { unusedSettings }) {
    if (unusedSettings) return neverRun(trace, root, unusedSettings);
    const { stepIndex, tool = '', file, stopsAt } = trace.evidence?.unreadSettings ?? {};
    const at = stepAt(trace, stepIndex);
    const option = knownLoader(at?.loader.name).settingsFile?.option;
    if (!at || !option || file === undefined) return noSettingsAtAll(trace);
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
          : `${stopsAt ? `Copy it to the folder of ${stopsAt}` : "Move it to the project's folder"}, or ${name}.`,
      suggestions: [setOption(root, loader, option, value)],
      evidence: [
        `${file} exists`,
        ...describeMissingSettings(step.settings, root.setup?.root).map(
          (it) => `${loader.name} looked for ${it}, which does not exist`,
        ),
      ],
    };
  },
};

/** Finds a loader whose error is about its settings file, when it found no such file. */
function noSettingsAtAll(trace: Trace): FindingDrafts {
  return loaderSteps(trace).flatMap(({ step: { settings, errors }, stepIndex, loader }) => {
    const { compiler } = knownLoader(loader.name);
    const isOfTool = (file: string) => compiler && settingsToolOf(file)?.name === compiler;
    const name = settings?.missing
      .filter(isOfTool)
      .map(baseName)
      .find((it) => errors.some((error) => error.includes(it)));
    if (name === undefined || settings?.found.some(isOfTool)) return [];
    return {
      stepIndex,
      problem: `${loader.name} fails without a ${name}: it found none beside ${baseName(trace.resourcePath)} or above it.`,
      fix: `Create a ${name} in the project's folder.`,
      evidence: [`It said: ${firstLine(errors.find((it) => it.includes(name)) ?? '')}`],
    };
  });
}

function neverRun(
  trace: Trace,
  root: Trace,
  { loader, file }: { loader: string; file: string },
): FindingDrafts {
  const cssLoader = allTraces(trace)
    .flatMap(({ loaders }) => loaders)
    .find((it) => hasRole(it, 'makes-css-module'));
  if (trace.error || cssLoader?.rule === undefined) return [];
  const suggestion = addLoader(root, loader, 'after', cssLoader);
  return {
    severity: 'warning',
    rule: cssLoader.rule,
    problem: `${file} has no effect on ${baseName(trace.resourcePath)}: no rule names ${loader}, which would read it.`,
    fix: `List ${loader} after ${cssLoader.name}, or remove that file.`,
    suggestions: [suggestion && { ...suggestion, loaderForAll: loader }],
    evidence: [`${file} exists`, `${loader} is installed`],
  };
}

/** Finds PostCSS settings that have no effect: the loader is installed, but no rule names it. */
function findUnusedSettings(trace: Trace, root: string): Facts['unusedSettings'] {
  const loader = findLoader((it) => it.takes === 'CSS' && it.settingsFile) ?? '';
  const traces = allTraces(trace);
  const isSheet = traces.some(({ loaders }) =>
    loaders.some((it) => hasRole(it, 'makes-css-module')),
  );
  const isNamed = traces.some(({ rules, loaders }) =>
    [...rules.flatMap((it) => it.loaders), ...loaders.map(({ name }) => name)].includes(loader),
  );
  // If plain CSS has a rule of its own, the finding is reported for that rule only.
  const hasOtherRule = trace.rules.some(
    ({ matched, loaders }) =>
      !matched && loaders.some((name) => hasRole({ name }, 'makes-css-module')),
  );
  const isPlain = trace.resourcePath.endsWith('.css');
  if (!isSheet || isNamed || (hasOtherRule && !isPlain) || isInstalled(trace.resourcePath)) {
    return undefined;
  }
  const { compiler = '' } = knownLoader(loader);
  const name = namesIn(root).find((it) => settingsToolOf(it)?.name === compiler);
  const manifest = readManifest(root);
  // Another program in the project's scripts may be what reads the settings.
  const isRunAlone = /postcss|tailwind|vite|parcel|rollup|gulp/.test(
    JSON.stringify(manifest?.fields.scripts ?? {}),
  );
  if (name === undefined || isRunAlone || !findInstalled(loader, root)) return undefined;
  return { loader, file: path.join(root, name) };
}
