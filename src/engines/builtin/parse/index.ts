import { createHash } from 'node:crypto';
import path from 'node:path';
import { asRecord, asString, isFunction } from '../../../model/guards';
import { mimeTypeOf } from '../../../model/mime';
import { splitResource } from '../../../model/request';
import type { ResolvedChain } from '../../chain';
import { fillTemplate, partsOfFile } from '../bundle/file-names';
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
  const { path: file, query } = splitResource(resource);
  const option = (group: string, name: string) =>
    matching?.match.matched.map(({ written }) => asRecord(written[group])[name]).findLast(Boolean);

  const inline = () => {
    const url = `data:${mimeTypeOf(file)};base64,${Buffer.from(content).toString('base64')}`;
    return dataModule(JSON.stringify(url));
  };
  const separate = () => {
    const template = option('generator', 'filename') ?? settings.output.assetModuleFilename;
    const filename = path.relative(settings.context, file).replaceAll(path.sep, '/');
    const hash = createHash('sha256').update(content).digest('hex');
    const text = isFunction(template) ? template({ filename }) : template;
    const emitted = fillTemplate(asString(text) ?? '[hash][ext][query]', {
      ...partsOfFile(filename),
      query,
      hash,
    });
    const publicPath = asString(option('generator', 'publicPath'));
    const folder =
      publicPath === undefined ? '__webpack_require__.publicPath' : JSON.stringify(publicPath);
    emit(emitted, content);
    return dataModule(`${folder} + ${JSON.stringify(emitted)}`);
  };

  switch (moduleType) {
    case 'javascript/auto':
    case 'javascript/esm':
    case 'javascript/dynamic':
      return parseJavaScript(content.toString(), {
        type: moduleType,
        file,
        query,
        nodeEnv: settings.nodeEnv,
        target: settings.target,
      });
    case 'json': {
      const own = option('parser', 'parse');
      const value: unknown = (isFunction(own) ? own : JSON.parse)(content.toString());
      return dataModule(`JSON.parse(${JSON.stringify(JSON.stringify(value))})`);
    }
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
