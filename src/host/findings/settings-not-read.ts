import { baseName } from '../../model/format';
import { knownLoader } from '../../model/loaders';
import { describeVainSearches } from '../present/evidence';
import { loaderSteps, type Detector } from './detector';
import { relativeTo, setOption } from './repairs';

export const settingsNotRead: Detector = {
  code: 'settings-not-read',
  stage: 'reach',
  symptomOf: ['bad-encoding', 'loader-options', 'loader-version'],
  detect(trace, root) {
    const { stepIndex, tool = '', file, stopsAt } = trace.evidence?.unreadSettings ?? {};
    const at = loaderSteps(trace).find((it) => it.stepIndex === stepIndex);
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
