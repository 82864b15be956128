import { asRecord, asString } from '../../model/guards';
import { fillTemplate, pathPlaceholdersOf } from './bundle/file-names';
import { partialStandIn } from './needs-webpack';
import type { Settings } from './settings';

const MODERN_SYNTAX =
  'arrowFunction asyncFunction const destructuring forOf globalThis optionalChaining templateLiteral';

export const OUTPUT_DEFAULTS = {
  environment: Object.fromEntries(MODERN_SYNTAX.split(' ').map((name) => [name, true])),
  hashFunction: 'sha256',
  hashDigest: 'hex',
  hashDigestLength: 20,
};

/**
 * A loader's `this._compilation`, with only the options and `getPath`, which css-loader reads even
 * for plain CSS. Reading any other member throws an error that says webpack is needed.
 */
export function compilationStandIn({ config, output }: Settings): object {
  const outputOptions = { ...OUTPUT_DEFAULTS, ...output };
  return partialStandIn('this._compilation', {
    outputOptions,
    options: { ...config, output: outputOptions },
    getPath(template: string, data: unknown) {
      const { filename, contentHash } = asRecord(data);
      return fillTemplate(template, {
        ...pathPlaceholdersOf(asString(filename) ?? ''),
        hash: asString(contentHash) ?? '',
      });
    },
  });
}
