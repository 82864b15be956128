import { baseName } from '../../model/format';
import { knownLoader } from '../../model/loaders';
import type { Repair } from '../../model/repair';
import { ruleLocation, type Trace } from '../../model/trace';
import { describeSetting, setOption } from '../repairs/changes';
import { loaderSteps, withOrigin, type Detector, type Drafts } from './detector';

const JSX_PRESET = /preset-react$|^@babel\/react$|(plugin-)?transform-react-jsx$/;

export const unboundName: Detector = {
  code: 'unbound-name',
  stage: 'output',
  detect(trace, root) {
    const { stepIndex, name = '', call, isPackage } = trace.evidence?.unbound ?? {};
    const at = loaderSteps(trace).find((it) => it.stepIndex === stepIndex);
    if (!at) return ofNode(trace);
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

function ofNode({ evidence, resourcePath, engine }: Trace): Drafts {
  const { name, text = '', hasPolyfill, location } = evidence?.nodeGlobal ?? {};
  if (name === undefined) return [];
  const request = name === 'process' ? 'process/browser.js' : ['buffer', name];
  const title = `Provide ${name} with a ProvidePlugin`;
  const from = engine.name === 'rspack' ? '@rspack/core' : 'webpack';
  const plugin = { name: 'ProvidePlugin', from, isNamedExport: true, options: { [name]: request } };
  // A polyfill would end the error, and leave the variable without its value.
  const isVariable = text.startsWith('process.env');
  const fix = hasPolyfill ? `${title}.` : `Install ${name.toLowerCase()}. ${title}.`;
  return {
    // The page may define it, or the bundle be run in Node after all.
    severity: 'warning',
    location,
    problem: `${baseName(resourcePath)} reads ${text} as it loads, and a browser has no ${name}: it fails there with "${name} is not defined".`,
    fix: `${isVariable ? `Give ${text} its value with an EnvironmentPlugin or a DefinePlugin.` : fix} For a bundle that runs in Node, set target to 'node'.`,
    needsInstall: (!isVariable && !hasPolyfill) || undefined,
    repairs: [
      !isVariable && hasPolyfill && { title, changes: [{ type: 'add-plugin', ...plugin }] },
    ],
    evidence: [`The module's code in the bundle still has ${text}`, 'The build is for browsers'],
  };
}
