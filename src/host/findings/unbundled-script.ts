import { textOf } from '../../model/content';
import { baseName, isInstalled } from '../../model/format';
import { stringValue } from '../../source/literal';
import { dialectOf, parseSource } from '../../source/syntax';
import { firstLine, type Detector } from './detector';
import { isScript } from '../evidence/languages';

export const unbundledScript: Detector = {
  code: 'unbundled-script',
  stage: 'shipping',
  symptomOf: ['code-as-asset'],
  detect(trace) {
    const { moduleType, resourcePath, result, issuer, location } = trace;
    if (moduleType !== 'asset/resource' || !isScript(trace) || isInstalled(resourcePath)) return [];
    const text = textOf(result);
    // A browser finds only a URL, or a path with an extension that it can run.
    const statement = parseSource(text, dialectOf(resourcePath))?.body.find(
      (it) =>
        'source' in it &&
        !/^(import|export) type/.test(text.slice(it.start, it.end)) &&
        /^(?!https?:|\/).(?!.*\.m?js$)/.test(stringValue(it.source) ?? ''),
    );
    if (!statement) return [];
    const file = baseName(resourcePath);
    return {
      location: location ?? (issuer === undefined ? undefined : { file: issuer }),
      problem: `${file} ships as an asset, so its imports are not bundled, and a browser cannot follow them.`,
      fix: `For a worker, write new Worker(new URL('./${file}', import.meta.url)) as one expression: the bundler does not follow a variable. Otherwise make it an entry.`,
      evidence: [
        `It still has: ${firstLine(text.slice(statement.start, statement.end))}`,
        `The type ${moduleType} is ${trace.moduleTypeReason ?? ''}`,
      ],
    };
  },
};
