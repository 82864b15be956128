import { baseName } from '../../../model/format';
import { leftImportIn } from '../facts/left-imports';
import { firstLine, type Detector } from '../check';

export const unbundledScript: Detector = {
  code: 'unbundled-script',
  stage: 'shipping',
  symptomOf: ['code-as-asset'],
  detect(trace) {
    const { moduleType, resourcePath, issuer, location, setup } = trace;
    const statement = leftImportIn(trace);
    if (statement === undefined) return [];
    const file = baseName(resourcePath);
    const seen = `It still has: ${firstLine(statement)}`;
    if (moduleType !== 'asset/resource') {
      return {
        location: setup?.config === undefined ? undefined : { file: setup.config },
        problem: `module.noParse takes ${file}, so its imports and exports ship as they are written, and fail when the bundle runs.`,
        fix: 'Narrow module.noParse to files that import nothing.',
        evidence: [seen],
      };
    }
    return {
      location: location ?? (issuer === undefined ? undefined : { file: issuer }),
      problem: `${file} ships as an asset, so its imports are not bundled, and a browser cannot follow them.`,
      fix: `For a worker, write new Worker(new URL('./${file}', import.meta.url)) as one expression: the bundler does not follow a variable. Otherwise make it an entry.`,
      evidence: [seen, `The type ${moduleType} is ${trace.moduleTypeReason ?? ''}`],
    };
  },
};
