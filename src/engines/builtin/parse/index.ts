import { createHash } from 'node:crypto';
import path from 'node:path';
import { asRecord, asString } from '../../../model/guards';
import { mimeTypeOf } from '../../../model/mime';
import { splitResource } from '../../../request/parse';
import type { ResolvedChain } from '../../chain';
import { fillTemplate } from '../bundle/file-names';
import type { Settings } from '../settings';
import { parseJavaScript } from './javascript';
import { wrapModule, type Parsed } from './parsed';

const MOST_BYTES_INLINED = 8096;

/** A module whose whole code is one exported expression. */
export function dataModule(expression: string, format: Parsed['format'] = 'data'): Parsed {
  const render = () => wrapModule(`module.exports = ${expression};`);
  return { format, dependencies: [], splits: [], warnings: [], render };
}

/** What the parser receives: bytes for an asset, and otherwise text without its BOM. */
export function parserInput(
  { moduleType }: ResolvedChain,
  content: string | Buffer,
): string | Buffer {
  return moduleType.startsWith('asset') ? content : content.toString().replace(/^\ufeff/, '');
}

/** Step three: the module's type decides how the loaders' result is read. */
export function parseModule(
  chain: ResolvedChain,
  content: string | Buffer,
  settings: Settings,
  emit: (name: string, content: string | Buffer) => void,
): Parsed {
  const { moduleType, resource, matching } = chain;
  const file = splitResource(resource).path;
  const option = (group: string, name: string) =>
    matching?.match.matched.map(({ written }) => asRecord(written[group])[name]).findLast(Boolean);

  const inline = () => {
    const url = `data:${mimeTypeOf(file)};base64,${Buffer.from(content).toString('base64')}`;
    return dataModule(JSON.stringify(url));
  };
  const separate = () => {
    const template = option('generator', 'filename') ?? settings.output.assetModuleFilename;
    const { name, ext, base } = path.parse(file);
    const hash = createHash('sha256').update(content).digest('hex');
    const emitted = fillTemplate(asString(template) ?? '[hash][ext]', {
      name,
      ext,
      base,
      query: '',
      hash,
    });
    emit(emitted, content);
    return dataModule(`__webpack_require__.publicPath + ${JSON.stringify(emitted)}`);
  };

  switch (moduleType) {
    case 'javascript/auto':
    case 'javascript/esm':
    case 'javascript/dynamic':
      return parseJavaScript(content.toString(), {
        type: moduleType,
        file,
        mode: settings.mode,
        target: settings.target,
      });
    case 'json':
      return dataModule(
        `JSON.parse(${JSON.stringify(JSON.stringify(JSON.parse(content.toString())))})`,
      );
    case 'asset/source':
      return dataModule(JSON.stringify(content.toString()));
    case 'asset/inline':
      return inline();
    case 'asset/resource':
      return separate();
    case 'asset': {
      const { maxSize = MOST_BYTES_INLINED } = asRecord(option('parser', 'dataUrlCondition'));
      return Buffer.byteLength(content) <= Number(maxSize) ? inline() : separate();
    }
    default:
      throw new Error(
        `The built-in engine has no module type "${moduleType}". Install webpack for it.`,
      );
  }
}
