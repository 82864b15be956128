import { baseName } from '../../../model/format';
import { knownLoader } from '../../../model/loaders';
import type { Trace } from '../../../model/trace';
import { applySetting } from '../edits/changes';
import { stepAt, withOrigin, type Detector, type Drafts } from '../check';

export const unboundName: Detector = {
  code: 'unbound-name',
  stage: 'output',
  detect(trace, root) {
    const { stepIndex, name = '', call, isPackage } = trace.evidence?.unbound ?? {};
    const at = stepAt(trace, stepIndex);
    if (!at) return ofNode(trace);
    const { loader, step } = at;
    const file = baseName(trace.resourcePath);
    const setting = name === 'React' && knownLoader(loader.name).toImportJsxRuntime;
    const remedy = setting && applySetting(root, loader, setting, step.settings?.found);
    return {
      // With no package of that name, the page may be what defines it.
      severity: isPackage ? 'error' : 'warning',
      stepIndex,
      problem: `${loader.name} made ${file} call ${call ?? name}, and nothing there binds ${name}: it fails with "${name} is not defined" when it runs.`,
      fix: remedy
        ? remedy.fix.replace(/\.$/, ', or import React in each such file.')
        : `Import ${name} in ${file}, or have the loader import it.`,
      repairs: remedy ? remedy.repairs : [],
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
