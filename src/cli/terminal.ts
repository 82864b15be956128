const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };
export type Style = keyof typeof STYLES;

/** Control characters but tab and newline, and the marks that hide text or reverse its direction. */
// eslint-disable-next-line no-control-regex -- finding them is the point
const CONTROL = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ufeff]/g;

/** Replaces control characters with visible signs, so that text cannot command the terminal. */
export function neutralise(text: string): string {
  return text.replace(CONTROL, (character) => {
    const code = character.charCodeAt(0);
    return code < 0x20 ? String.fromCharCode(0x2400 + code) : `<U+${hex(code).toUpperCase()}>`;
  });
}

/** JSON escapes only the first 32 control characters by itself. */
export function toSafeJson(value: unknown): string {
  return JSON.stringify(value, null, 2).replace(CONTROL, (it) => `\\u${hex(it.charCodeAt(0))}`);
}

const hex = (code: number) => code.toString(16).padStart(4, '0');

export function wantsColour(stream: NodeJS.WriteStream): boolean {
  const { FORCE_COLOR } = process.env;
  if (FORCE_COLOR !== undefined) return FORCE_COLOR !== '0';
  return stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
}

/** Collects styled, indented lines for the terminal. Control characters in them are made harmless. */
export class Page {
  private static hasPrinted = false;
  private readonly lines: string[] = [];
  private indent = '';

  constructor(private readonly colour: boolean) {}

  /** Each part is text, or text with its style. */
  line(...parts: (string | [Style, string])[]): void {
    const text = parts.map((part) => {
      if (typeof part === 'string') return neutralise(part);
      const [style, plain] = [part[0], neutralise(part[1])];
      return this.colour && plain ? `\x1b[${STYLES[style]}m${plain}\x1b[0m` : plain;
    });
    const joined = text.join('');
    // The output never starts with a blank line.
    if (joined === '' && this.lines.length === 0 && !Page.hasPrinted) return;
    Page.hasPrinted = true;
    this.lines.push(joined && this.indent + joined.replaceAll('\n', `\n${this.indent}`));
  }

  indented(write: () => void): void {
    this.indent += '  ';
    write();
    this.indent = this.indent.slice(2);
  }

  toString(): string {
    return this.lines.map((line) => `${line}\n`).join('');
  }
}
