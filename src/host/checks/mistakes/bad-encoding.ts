import { firstLine, type Detector } from '../check';
import { saveAsUtf8 } from '../edits/changes';

export const badEncoding: Detector = {
  code: 'bad-encoding',
  stage: 'request',
  detect({ evidence, error }) {
    if (!evidence?.misencoded) return [];
    const { file, encoding } = evidence.misencoded;
    const flaw = encoding.startsWith('UTF-16')
      ? `is ${encoding} text, and is read as UTF-8`
      : 'starts with a byte order mark, which its reader takes for a part of the text';
    return {
      location: { file },
      problem: `${file} ${flaw}.`,
      fix: 'Save it as UTF-8, with no byte order mark.',
      repairs: [saveAsUtf8(file)],
      evidence: [`The error is: ${firstLine(error?.message ?? '')}`],
    };
  },
};
