import { baseName } from '../../model/format';
import { knownLoader } from '../../model/loaders';
import type { Repair } from '../../model/repair';
import { ruleLocation } from '../../model/trace';
import { describeSetting, setOption } from '../repairs/changes';
import { loaderSteps, withOrigin, type Detector } from './detector';

const JSX_PRESET = /preset-react$|^@babel\/react$|(plugin-)?transform-react-jsx$/;

export const unboundName: Detector = {
  code: 'unbound-name',
  stage: 'output',
  detect(trace, root) {
    const { stepIndex, name = '', call, isPackage } = trace.evidence?.unbound ?? {};
    const at = loaderSteps(trace).find((it) => it.stepIndex === stepIndex);
    if (!at) return [];
    const { loader, step } = at;
    const file = baseName(trace.resourcePath);
    const { toImportJsxRuntime: option } = knownLoader(loader.name);
    const isOfReact = name === 'React';
    const toAutomatic = option
      ? describeSetting(loader, option.path, option.value)
      : "Set the JSX preset's runtime to 'automatic'";
    const inPreset = (settings: string): Repair => ({
      title: toAutomatic,
      changes: [
        {
          type: 'set-add-on-option',
          file: settings,
          name: JSX_PRESET,
          key: 'runtime',
          value: 'automatic',
        },
      ],
    });
    const settings = [
      ruleLocation(root, loader.rule)?.file ?? [],
      step.settings?.found ?? [],
    ].flat();
    return {
      // With no package of that name, the page may be what defines it.
      severity: isPackage ? 'error' : 'warning',
      stepIndex,
      problem: `${loader.name} made ${file} call ${call ?? name}, and nothing there binds ${name}: it fails with "${name} is not defined" when it runs.`,
      fix: isOfReact
        ? `${toAutomatic}, or import React in each such file.`
        : `Import ${name} in ${file}, or have the loader import it.`,
      repairs: isOfReact
        ? option
          ? [setOption(root, loader, option.path, option.value)]
          : settings.map(inPreset)
        : [],
      evidence: [
        `The call first appears in the output of ${withOrigin(loader)}`,
        `No import, ProvidePlugin, external or script of the project gives ${name}`,
      ],
    };
  },
};
