import { isFunction } from '../../../model/guards';
import { splitResource } from '../../../model/request';
import type { ResolvedChain } from '../../chain';
import type { Loaded } from '../load';
import { NeedsWebpack } from '../needs-webpack';
import { moduleOption, type Settings } from '../settings';
import { MODULE_TYPES } from '../support';
import { parseAsset } from './asset';
import { parseJavaScript } from './javascript';
import { dataModule, type Parsed } from './parsed';

/** What the parser receives: bytes for an asset, and otherwise text without its BOM. */
export function parserInput(
  { moduleType }: ResolvedChain,
  content: string | Buffer,
): string | Buffer {
  const isBinary = /^(asset|webassembly)/.test(moduleType);
  return isBinary ? content : content.toString().replace(/^\ufeff/, '');
}

/** Step three: the module's type decides how the loaders' result is read. */
export function parseModule(
  { chain, layer }: { chain: ResolvedChain; layer?: string },
  content: string | Buffer,
  { files, syntaxTree }: Loaded,
  settings: Settings,
): Parsed {
  const type = chain.moduleType;
  if (!MODULE_TYPES.includes(type)) {
    throw new NeedsWebpack(
      type.startsWith('css') ? `CSS support (the type ${type})` : `module type ${type}`,
    );
  }
  if (type.startsWith('asset')) {
    return parseAsset(chain, content, settings, (name, bytes) => files.set(name, bytes));
  }

  const own = moduleOption(chain, settings, 'parser', 'parse');
  if (type === 'json') {
    const value: unknown = (isFunction(own?.value) ? own.value : JSON.parse)(content.toString());
    return dataModule(`JSON.parse(${JSON.stringify(JSON.stringify(value))})`);
  }
  if (own) throw new NeedsWebpack(`${own.option} for JavaScript`);
  const { path: file, query, fragment } = splitResource(chain.resource);
  const { nodeEnv, target } = settings;
  const info = { type, file, query, fragment, layer, nodeEnv, target };
  try {
    return parseJavaScript(content.toString(), info, syntaxTree);
  } catch (error) {
    const mayBeTypes = error instanceof SyntaxError && /\.[cm]?ts$/.test(file);
    throw mayBeTypes && settings.stripsTypes ? new NeedsWebpack('TypeScript support') : error;
  }
}
