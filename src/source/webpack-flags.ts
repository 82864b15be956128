import { parseArgs } from 'node:util';
import type { WebpackFlags } from '../model/launch';

const FLAGS = {
  config: { type: 'string', short: 'c' },
  'config-name': { type: 'string' },
  mode: { type: 'string' },
  env: { type: 'string' },
  'node-env': { type: 'string' },
  'config-node-env': { type: 'string' },
  'output-path': { type: 'string', short: 'o' },
  merge: { type: 'boolean', short: 'm' },
  watch: { type: 'boolean', short: 'w' },
  production: { type: 'boolean', short: 'p' },
  development: { type: 'boolean', short: 'd' },
} as const;
const TAKES_MANY = ['env', 'config', 'config-name'];
/** These change what webpack-cli prints or serves, and not what it builds. */
const HARMLESS =
  /^(progress|(no-)?colou?rs?|open|hot|inline|port|host|stats|json|profile|bail|display|fail-on)/;

interface Flag {
  /** Empty for a word that belongs to no flag. */
  name: string;
  values: string[];
  /** As it was written. */
  words: string[];
}

function flagsIn(args: string[]): Flag[] {
  const { tokens } = parseArgs({ args, options: FLAGS, strict: false, tokens: true });
  const flags: Flag[] = [];
  tokens.forEach((token, at) => {
    const words = args.slice(token.index, tokens[at + 1]?.index);
    const last = flags.at(-1);
    if (token.kind === 'option') {
      // webpack-cli 3 writes `--env.key=value`.
      const key = /^env\.(.+)/.exec(token.name)?.[1];
      const values = key ? [[key, token.value].filter(Boolean).join('=')] : [token.value ?? []];
      flags.push({ name: key ? 'env' : token.name, values: values.flat(), words });
    } else if (last && token.kind === 'positional' && takesAnother(last)) {
      last.values.push(token.value);
      last.words.push(...words);
    } else flags.push({ name: '', values: words, words });
  });
  return flags;
}

function takesAnother({ name, values }: Flag): boolean {
  if (name === '' || /^(merge|watch|production|progress|hot|(no-)?colou?rs?)$/.test(name)) {
    return false;
  }
  return TAKES_MANY.includes(name) || values.length === 0;
}

export function readWebpackFlags(args: string[]): WebpackFlags {
  const flags = flagsIn(args);
  const valuesOf = (...names: string[]) =>
    flags.filter(({ name }) => names.includes(name)).flatMap(({ values }) => values);
  // From version 4 on, `-d` takes a value and means devtool.
  const isSet = (wanted: string) =>
    flags.some(({ name, values }) => name === wanted && values.length === 0);
  const words = valuesOf('');
  const serves = words.some((it) => /^(s|serve|server)$/.test(it));
  const watches = isSet('watch') || words.some((it) => /^(w|watch)$/.test(it));
  const isUnread = ({ name, values }: Flag) =>
    name === ''
      ? !/^(s|serve|server|w|watch|b|build|bundle)$/.test(values.join())
      : (!(name in FLAGS) && !HARMLESS.test(name)) || (name === 'development' && values.length > 0);
  return {
    args,
    configs: valuesOf('config'),
    merge: isSet('merge'),
    configNames: valuesOf('config-name'),
    mode: valuesOf('mode').at(-1) ?? ['production', 'development'].find(isSet),
    env: valuesOf('env'),
    nodeEnv: valuesOf('node-env', 'config-node-env').at(-1),
    outputPath: valuesOf('output-path').at(-1),
    command: serves ? 'serve' : watches ? 'watch' : undefined,
    unread: flags.filter(isUnread).flatMap((flag) => flag.words.slice(0, 1)),
  };
}

export function withoutFlags(args: string[], names: string[]): string[] {
  return flagsIn(args)
    .filter(({ name }) => !names.includes(name))
    .flatMap(({ words }) => words);
}
