import { isRecord, mapValues } from '../../model/guards';
import { allTraces, type Trace } from '../../model/trace';

export const MASK = '***';
const SECRET_NAME =
  /secret|token|passw|passphrase|api[_-]?key|access[_-]?key|private[_-]?key|credential|auth(?!or\b)|^key$|dsn/i;
/** GitHub, npm, Slack, Stripe and AWS keys, JSON web tokens, and the password of a URL. */
const SECRET_SHAPE =
  /\b(?:gh[pousr]_|npm_|xox[a-z]-|sk[_-]|AKIA|eyJ[\w-]{10,}\.)[\w.-]{12,}|(?<=:\/\/[^\s:/@]+:)[^\s/@]+(?=@)/g;
/** A shorter secret is masked only where it is set, since it would also match innocent text. */
const MIN_SECRET_LENGTH = 4;

/** Masks, in place, each secret where it is set. Returns those to mask wherever else they show. */
export function maskSettings(trace: Trace): string[] {
  const secrets = new Set<string>();
  const maskAndCollect = (value: unknown, name: string): unknown => {
    if (Array.isArray(value)) return value.map((item) => maskAndCollect(item, name));
    if (isRecord(value)) {
      return mapValues(value, (it, key) => maskAndCollect(it, SECRET_NAME.test(name) ? name : key));
    }
    if (typeof value !== 'string' && typeof value !== 'number') return value;
    const text = String(value);
    for (const [secret] of text.matchAll(SECRET_SHAPE)) secrets.add(secret);
    if (SECRET_NAME.test(name)) {
      secrets.add(text);
      return MASK;
    }
    // Options may also be a query or JSON text.
    const inText = text.replace(
      /([\w.-]+)(=|":\s*")([^&"]+)/g,
      (pair, key: string, sign: string, it: string) =>
        maskAndCollect(it, key) === MASK ? key + sign + MASK : pair,
    );
    return inText === text ? value : inText;
  };
  const maskLine = (line: string) => String(maskAndCollect(line, ''));

  for (const loader of allTraces(trace).flatMap(({ loaders }) => loaders)) {
    loader.options = maskAndCollect(loader.options, '');
  }
  // A tool may print a secret that no option holds.
  for (const detail of trace.details ?? []) detail.text = detail.text.replace(/.+/g, maskLine);
  if (trace.setup) trace.setup.env = trace.setup.env.map(maskLine);
  return [...secrets].filter((it) => it.length >= MIN_SECRET_LENGTH);
}

/** Whether an export has lost the value of an option or of `--env`. */
export function hasMaskedSettings(trace: Trace): boolean {
  const options = allTraces(trace).flatMap(({ loaders }) => loaders.map((it) => it.options));
  return JSON.stringify([options, trace.setup?.env]).includes(MASK);
}
