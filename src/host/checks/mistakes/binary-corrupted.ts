import { bytesOf, legible, type Content } from '../../../model/content';
import { inputOf } from '../../../model/trace';
import { inEachStep, withOrigin, type Check } from '../check';
import { saveAsUtf8 } from '../edits/changes';

/** U+FFFD, which stands for each invalid byte: as it is, escaped, and in hex, base64 or a URL. */
const REPLACEMENT = /\ufffd|\\ufffd|efbfbd|77\+9|%EF%BF%BD/i;

export const binaryCorrupted: Check = {
  code: 'binary-corrupted',
  stage: 'output',
  symptomOf: ['bad-encoding', 'js-in-asset'],
  detect: inEachStep(({ step, stepIndex, loader }, trace) => {
    const input = inputOf(trace, stepIndex);
    if (loader.raw || !input || 'text' in input || !hasReplacementCharacter(step.output)) {
      return [];
    }

    const bytes = bytesOf(input);
    const offset = firstInvalidByte(bytes);
    const encoding = legible(input)?.encoding;
    return {
      severity: encoding ? 'warning' : 'error',
      problem: `${loader.name} is not raw, so the bytes were decoded as UTF-8 and changed, first at offset ${offset}.`,
      fix: encoding
        ? `The file is ${encoding} text: save it as UTF-8.`
        : 'Have the loader export raw = true and work on a Buffer, or keep it away from binary files.',
      suggestions: [encoding && saveAsUtf8(trace.resourcePath)],
      evidence: [
        `The byte 0x${(bytes[offset] ?? 0).toString(16)} at offset ${offset} is not valid UTF-8`,
        `${withOrigin(loader)} has U+FFFD in its output`,
      ],
    };
  }),
};

/** A loader that ignores its input, and reads the file itself, does no harm. */
function hasReplacementCharacter(output: Content | undefined): boolean {
  if (!output) return false;
  if ('text' in output) return REPLACEMENT.test(output.text);
  return atob(output.base64).includes('\xef\xbf\xbd');
}

function firstInvalidByte(bytes: Uint8Array): number {
  const decoded = new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes);
  const roundTrip = new TextEncoder().encode(decoded);
  return bytes.findIndex((byte, offset) => byte !== roundTrip[offset]);
}
