// Recognises the secrets among a project's settings, by their names and their formats.
import { isRecord, mapValues } from '../../model/guards';

export const MASK = '***';
const SECRET_NAME =
  /secret|token|passw|passphrase|api[_-]?key|access[_-]?key|private[_-]?key|credential|auth(?!or\b)|^key$|dsn/i;
/** GitHub, npm, Slack, Stripe and AWS keys, JSON web tokens, and the password of a URL. */
const SECRET_SHAPE =
  /\b(?:gh[pousr]_|npm_|xox[a-z]-|sk[_-]|AKIA|eyJ[\w-]{10,}\.)[\w.-]{12,}|(?<=:\/\/[^\s:/@]+:)[^\s/@]+(?=@)/g;
/** A shorter secret is masked only where it is set, since it would also match innocent text. */
const MIN_SECRET_LENGTH = 4;

export class Secrets {
  private readonly found = new Set<string>();

  /** The secrets to mask wherever else they appear, the longest first. */
  get all(): string[] {
    return [...this.found]
      .filter((it) => it.length >= MIN_SECRET_LENGTH)
      .sort((a, b) => b.length - a.length);
  }

  /** Returns a copy of a setting with each secret masked, and remembers those secrets. */
  mask(value: unknown, name = ''): unknown {
    if (Array.isArray(value)) return value.map((item) => this.mask(item, name));
    if (isRecord(value)) {
      return mapValues(value, (it, key) => this.mask(it, SECRET_NAME.test(name) ? name : key));
    }
    if (typeof value !== 'string' && typeof value !== 'number') return value;
    const text = String(value);
    for (const [secret] of text.matchAll(SECRET_SHAPE)) this.found.add(secret);
    if (SECRET_NAME.test(name)) {
      // Remember it without quotes too: DefinePlugin takes a quoted value, and a minimizer may
      // change the quotes.
      this.found.add(text).add(text.replace(/^(["'])(.*)\1$/, '$2'));
      return MASK;
    }
    // Options may also be a query or JSON text.
    const inText = text.replace(
      /([\w.-]+)(=|":\s*")([^&"]+)/g,
      (pair, key: string, sign: string, it: string) =>
        this.mask(it, key) === MASK ? key + sign + MASK : pair,
    );
    return inText === text ? value : inText;
  }

  maskIn(text: string): string {
    return this.all.reduce((it, secret) => it.replaceAll(secret, MASK), text);
  }
}
