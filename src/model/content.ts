/** Base64 when the bytes are not valid UTF-8. `fullSize` is set when only their start was kept. */
export type Content = ({ text: string } | { base64: string }) & {
  fullSize?: number;
  /**
   * In a trace that is saved or compared: the digest of the text before its secrets were masked.
   */
  digest?: string;
};

export interface Legible {
  text: string;
  encoding: 'UTF-8' | 'UTF-8 with BOM' | 'UTF-16 LE' | 'UTF-16 BE' | 'Latin-1';
}

export function bytesOf(content: Content): Uint8Array {
  if ('text' in content) return new TextEncoder().encode(content.text);
  const binary = atob(content.base64);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < binary.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}

export function sizeOf(content: Content): number {
  return content.fullSize ?? bytesOf(content).length;
}

export function sameContent(a: Content, b: Content): boolean {
  return 'text' in a ? 'text' in b && a.text === b.text : 'base64' in b && a.base64 === b.base64;
}

const SAMPLE_LENGTH = 8192;
// eslint-disable-next-line no-control-regex -- text has none of these; tab, newlines and ESC pass
const BINARY_CHARACTER = /[\x00-\x08\x0e-\x1a\x1c-\x1f]/;

/** The content as a person would read it, or undefined if it is binary. A UTF-8 BOM is kept. */
export function legible(content: Content): Legible | undefined {
  if ('text' in content && !content.text.slice(0, SAMPLE_LENGTH).includes('\0\0')) {
    const { text } = content;
    if (!utf16Order(new TextEncoder().encode(text.slice(0, 64)))) {
      return { text, encoding: text.startsWith('\ufeff') ? 'UTF-8 with BOM' : 'UTF-8' };
    }
  }
  const bytes = bytesOf(content);
  const order = utf16Order(bytes);
  const text = new TextDecoder(order ? `utf-16${order}` : 'latin1').decode(bytes);
  if (BINARY_CHARACTER.test(text.slice(0, SAMPLE_LENGTH))) return undefined;
  return { text, encoding: order ? (order === 'le' ? 'UTF-16 LE' : 'UTF-16 BE') : 'Latin-1' };
}

/** The byte order of UTF-16 text, told by its BOM, or else by the zero that follows or precedes each ASCII letter. */
function utf16Order(bytes: Uint8Array): 'le' | 'be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'be';
  const start = bytes.subarray(0, 16);
  if (start.length < 4) return undefined;
  if (start.every((byte, at) => (byte === 0) === (at % 2 === 1))) return 'le';
  if (start.every((byte, at) => (byte === 0) === (at % 2 === 0))) return 'be';
  return undefined;
}

export function textOf(content: Content | undefined): string {
  return content && 'text' in content ? content.text : '';
}
