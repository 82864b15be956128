import fs from 'node:fs';
import path from 'node:path';
import { legible } from '../../../model/content';
import { isOneOf } from '../../../model/guards';
import type { Trace } from '../../../model/trace';
import { decode } from '../../../source/edits/apply';
import { ancestorsOf, isFile } from '../../../source/files';
import { firstLine, type Check } from '../check';
import type { ProjectDisk } from '../disk';
import { saveAsUtf8 } from '../edits/changes';

interface Facts {
  /** A file that the failure is about, and that is not plain UTF-8. */
  misencoded?: { file: string; encoding: string };
}

export const badEncoding: Check<Facts> = {
  code: 'bad-encoding',
  stage: 'request',
  gather: (trace, disk) => ({ misencoded: findMisencoded(trace, disk) }),
  detect({ error }, _, { misencoded }) {
    if (!misencoded) return [];
    const { file, encoding } = misencoded;
    const flaw = encoding.startsWith('UTF-16')
      ? `is ${encoding} text, and is read as UTF-8`
      : 'starts with a byte order mark, which the parser treats as part of the text';
    return {
      location: { file },
      problem: `${file} ${flaw}.`,
      fix: 'Save it as UTF-8, with no byte order mark.',
      suggestions: [saveAsUtf8(file)],
      evidence: [`The error is: ${firstLine(error?.message ?? '')}`],
    };
  },
};

const JSON_PATH = /(?:[a-z]:)?[\\/][^\s:'"()]*(?: [^\s:'"()]+)*?\.json\b/gi;

/**
 * The file whose encoding causes the failure. Most tools accept a byte order mark, so it counts only
 * in a JSON file that the error names, or where the error shows it.
 */
function findMisencoded(
  { error, source, resourcePath, steps }: Trace,
  { root, overlays }: ProjectDisk,
): Facts['misencoded'] {
  if (!error || isOneOf(error.kind, ['cancelled', 'usage', 'timeout'])) return undefined;
  const { kind, message } = error;
  const causesFailure = (encoding: string, isNamed = false) =>
    encoding.startsWith('UTF-16') ||
    (encoding === 'UTF-8 with BOM' && (isNamed || message.includes('\ufeff')));
  const ownEncoding =
    source && isOneOf(kind, ['parse', 'loader']) ? legible(source)?.encoding : undefined;
  if (ownEncoding && causesFailure(ownEncoding)) {
    return { file: resourcePath, encoding: ownEncoding };
  }

  const isAboutJson = /JSON|pars(e|ing)|Unexpected token/i.test(message);
  const named = isAboutJson ? [...message.matchAll(JSON_PATH)].map(([it]) => path.resolve(it)) : [];
  const settings = steps.flatMap(
    ({ errors, settings: read }) => (errors.length > 0 && read?.found) || [],
  );
  const manifests =
    isAboutJson && /package\.json|\ufeff/.test(message)
      ? ancestorsOf(resourcePath || root).map((it) => path.join(it, 'package.json'))
      : [];
  for (const file of [...named, ...settings, ...manifests]) {
    if (!isFile(file) || file in overlays || file === resourcePath) continue;
    const { encoding } = decode(fs.readFileSync(file));
    if (causesFailure(encoding, named.includes(file))) return { file, encoding };
  }
  return undefined;
}
