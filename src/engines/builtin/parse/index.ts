import { isFunction } from '../../../model/guards';
import { splitResource } from '../../../model/request';
import type { ResolvedChain } from '../../chain';
import type { LoadResult } from '../load';
import { NeedsWebpackError } from '../needs-webpack';
import { moduleOption, type Settings } from '../settings';
import { MODULE_TYPES } from '../support';
import { parseAsset } from './asset';
import { parseJavaScript } from './javascript';
import { dataModule, type ParsedModule } from './parsed';

/** What the parser receives: bytes for an asset, and otherwise text without its BOM. */
export function parserInput(
  { moduleType }: ResolvedChain,
  content: string | Buffer,
): string | Buffer {
  const isBinary = /^(asset|webassembly)/.test(moduleType);
  return isBinary ? content : content.toString().replace(/^\ufeff/, '');
}

/** Parses the loaders' result as an asset, JSON or JavaScript, according to the module's type. */
export function parseModule(
  { chain, layer }: { chain: ResolvedChain; layer?: string },
  content: string | Buffer,
  { files, syntaxTree }: LoadResult,
  settings: Settings,
): ParsedModule {
  const type = chain.moduleType;
  if (!MODULE_TYPES.includes(type)) {
    throw new NeedsWebpackError(
      type.startsWith('css') ? `CSS support (the type ${type})` : `module type ${type}`,
    );
  }
  if (type.startsWith('asset')) {
    return parseAsset(chain, content, settings, (name, bytes) => files.set(name, bytes));
  }

  const customParser = moduleOption(chain, settings, 'parser', 'parse');
  if (type === 'json') {
    const value: unknown = (isFunction(customParser?.value) ? customParser.value : JSON.parse)(
      content.toString(),
    );
    return dataModule(`JSON.parse(${JSON.stringify(JSON.stringify(value))})`);
  }
  if (customParser) throw new NeedsWebpackError(`${customParser.option} for JavaScript`);
  const { path: file, query, fragment } = splitResource(chain.resource);
  const { nodeEnv, target } = settings;
  const info = { type, file, query, fragment, layer, nodeEnv, target };
  try {
    return parseJavaScript(content.toString(), info, syntaxTree);
  } catch (error) {
    const mayBeTypeScript = error instanceof SyntaxError && /\.[cm]?ts$/.test(file);
    throw mayBeTypeScript && settings.stripsTypes
      ? new NeedsWebpackError('TypeScript support')
      : error;
  }
}
