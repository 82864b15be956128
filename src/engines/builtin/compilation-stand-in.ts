import { asRecord, asString } from '../../model/guards';
import { fillTemplate, partsOfFile } from './bundle/file-names';
import { standIn } from './needs-webpack';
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
 * css-loader reads the output options from `this._compilation` even for plain CSS. Those can be
 * given truthfully. Asking for anything else says that it takes webpack.
 */
export function compilationStandIn({ config, output }: Settings): object {
  const outputOptions = { ...OUTPUT_DEFAULTS, ...output };
  return standIn('this._compilation', {
    outputOptions,
    options: { ...config, output: outputOptions },
    getPath(template: string, data: unknown) {
      const { filename, contentHash } = asRecord(data);
      return fillTemplate(template, {
        ...partsOfFile(asString(filename) ?? ''),
        hash: asString(contentHash) ?? '',
      });
    },
  });
}
