import { anySpellingOf, withoutRoot } from '../../model/format';
import { isRecord } from '../../model/guards';
import { allTraces, type Trace } from '../../model/trace';

const MASK = '***';
const SECRET_NAME =
  /secret|token|passw|passphrase|api[_-]?key|access[_-]?key|private[_-]?key|credential|auth(?!or\b)|^key$|dsn/i;
/** GitHub, npm, Slack, Stripe and AWS keys, JSON web tokens, and the password of a URL. */
const SECRET_SHAPE =
  /\b(?:gh[pousr]_|npm_|xox[a-z]-|sk[_-]|AKIA|eyJ[\w-]{10,}\.)[\w.-]{12,}|(?<=:\/\/[^\s:/@]+:)[^\s/@]+(?=@)/g;
/** A shorter secret is masked only where it is set, since it would also match innocent text. */
const MIN_SECRET_LENGTH = 4;

/** A trace that is fit to leave the machine: no absolute paths, and no secrets from its options. */
export function redact(trace: Trace): Trace {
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

  const copy = structuredClone(trace);
  for (const loader of allTraces(copy).flatMap(({ loaders }) => loaders)) {
    loader.options = maskAndCollect(loader.options, '');
  }
  // A tool may print a secret that no option holds.
  for (const detail of copy.details ?? []) {
    detail.text = detail.text.replace(/.+/g, (line) => String(maskAndCollect(line, '')));
  }
  // An edit quotes the config's text, which may hold any secret.
  for (const { trial } of allTraces(copy).flatMap(({ findings }) => findings)) {
    if (trial?.outcome === 'works') trial.edit.files = [];
  }
  if (copy.setup) {
    copy.setup = {
      ...copy.setup,
      env: copy.setup.env.map((pair) => String(maskAndCollect(pair, ''))),
      // A command line may hold any secret, in any form.
      command: undefined,
      root: '.',
      realRoot: undefined,
      node: undefined,
    };
  }

  // An option's value also shows in requests, messages and output.
  const longestFirst = [...secrets]
    .filter((it) => it.length >= MIN_SECRET_LENGTH)
    .sort((a, b) => b.length - a.length);
  const { root = '.', realRoot = '.' } = trace.setup ?? {};
  const roots = [root, realRoot].filter((it) => it !== '.');
  const clean = (value: unknown, key: string): unknown => {
    if (Array.isArray(value)) return value.map((item) => clean(item, key));
    if (isRecord(value)) return mapValues(value, clean);
    if (typeof value !== 'string' || key === 'base64' || key === 'mappings') return value;
    const text = longestFirst.reduce((it, secret) => it.replaceAll(secret, MASK), value);
    // Both roots are removed before any `../` is made, since they may share a parent folder.
    const withoutRoots = roots.reduce(
      (it, each) =>
        it.replace(
          new RegExp(`(?<![\\w.-])(file:/{2,3})?${anySpellingOf(each)}(\\\\{1,4}|/)`, 'g'),
          '',
        ),
      text,
    );
    return roots.reduce(relativeTo, withoutRoots.replace(/file:\/\/(\/(?=\w:))?(?=\/|\w:)/g, ''));
  };
  return clean(copy, '') as Trace;
}

function relativeTo(text: string, root: string): string {
  return withoutRoot(text, root).replace(new RegExp(`${anySpellingOf(root)}(?![\\w-])`, 'g'), '.');
}

function mapValues(
  record: Record<string, unknown>,
  change: (value: unknown, key: string) => unknown,
) {
  return Object.fromEntries(
    Object.entries(record).map(([key, value]) => [key, change(value, key)]),
  );
}
