// The options with which each compiler reads JSX and TypeScript.
import { asRecord, valueAt } from '../../../model/guards';
import { knownLoader, type OptionSetting } from '../../../model/loaders';
import type { Repair, Value } from '../../../model/repair';
import type { Loader, Trace } from '../../../model/trace';
import { appendOption, setOption } from './changes';

export const BABEL_PRESETS = { jsx: '@babel/preset-react', types: '@babel/preset-typescript' };
const SWC_PARSER = ['jsc', 'parser'];

/** `language` is an extension, such as `tsx`. */
function swcParserFor(language: string): Record<string, Value> {
  return language.includes('ts')
    ? { syntax: 'typescript', tsx: language === 'tsx' }
    : { syntax: 'ecmascript', jsx: true };
}

/** For a loader in a new rule. Nothing for one that needs no options, or that is no compiler of ours to set up. */
export function optionsToRead(loader: string, language: string): Value | undefined {
  const { compiler } = knownLoader(loader);
  if (compiler === 'SWC') return { jsc: { parser: swcParserFor(language) } };
  if (compiler !== 'Babel') return undefined;
  const { jsx, types } = BABEL_PRESETS;
  if (!language.includes('ts')) return { presets: [jsx] };
  return { presets: language === 'tsx' ? [types, jsx] : [types] };
}

/** The option that SWC or esbuild lacks for a language. Nothing if it should read that already. */
export function switchFor({ name, options }: Loader, language: string): OptionSetting | undefined {
  const { compiler } = knownLoader(name);
  if (compiler === 'esbuild' && language === 'jsx') return { path: ['loader'], value: 'jsx' };
  if (compiler !== 'SWC') return undefined;
  const parser = valueAt(options, SWC_PARSER);
  const { syntax } = asRecord(parser);
  const wanted = swcParserFor(language);
  if (parser !== undefined && syntax === undefined) {
    return { path: [...SWC_PARSER, 'syntax'], value: wanted.syntax ?? '' };
  }
  // Without a parser, SWC knows TypeScript by its extension. Each syntax rejects the other's options.
  if (language === 'jsx' ? !parser : language.includes('ts') && syntax === 'ecmascript') {
    return { path: SWC_PARSER, value: wanted };
  }
  const key = syntax === 'typescript' ? 'tsx' : 'jsx';
  const lacksJsx = language === 'jsx' && asRecord(parser)[key] !== true;
  return lacksJsx ? { path: [...SWC_PARSER, key], value: true } : undefined;
}

/** For a compiler that has read JSX, and left it as it is. */
export function learnJsx(root: Trace, loader: Loader): (Repair | undefined)[] {
  const { compiler } = knownLoader(loader.name);
  if (compiler === 'Babel') return [appendOption(root, loader, ['presets'], BABEL_PRESETS.jsx)];
  const values = compiler === 'TypeScript' ? ['react-jsx', 'react'] : [];
  return values.map((it) => setOption(root, loader, ['compilerOptions', 'jsx'], it));
}
