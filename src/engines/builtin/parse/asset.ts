import path from 'node:path';
import { asRecord, asString, isFunction } from '../../../model/guards';
import { mimeTypeOf } from '../../../model/mime';
import { splitResource } from '../../../model/request';
import type { ResolvedChain } from '../../chain';
import { assetFileName } from '../bundle/file-names';
import { needsWebpackMessage, partialStandIn } from '../needs-webpack';
import { moduleOption, type Settings } from '../settings';
import { dataModule, type ParsedModule } from './parsed';

const DEFAULT_MAX_INLINE_BYTES = 8096;

/** An asset becomes its text, a data URL, or the URL of a file that is emitted. */
export function parseAsset(
  chain: ResolvedChain,
  content: string | Buffer,
  settings: Settings,
  emit: (name: string, content: string | Buffer) => void,
): ParsedModule {
  const { moduleType, matching } = chain;
  if (moduleType === 'asset/source') return dataModule(JSON.stringify(content.toString()));

  // The name before `!=!`, if there is one, stands for the file.
  const real = splitResource(chain.resource);
  const {
    resource: file = real.path,
    resourceQuery = real.query,
    resourceFragment = real.fragment,
  } = matching?.subject ?? {};
  const suffix = resourceQuery + resourceFragment;
  const generatorOption = (name: string) => moduleOption(chain, settings, 'generator', name);

  const condition = moduleOption(chain, settings, 'parser', 'dataUrlCondition');
  const fitsInline = () =>
    isFunction(condition?.value)
      ? condition.value(
          Buffer.from(content),
          partialStandIn(`${condition.option}'s context`, { filename: file + suffix }),
        )
      : Buffer.byteLength(content) <=
        Number(asRecord(condition?.value).maxSize ?? DEFAULT_MAX_INLINE_BYTES);
  if (moduleType === 'asset/inline' || (moduleType === 'asset' && fitsInline())) {
    const mimeType = mimeTypeOf(file);
    const url = `data:${mimeType};base64,${Buffer.from(content).toString('base64')}`;
    const isGuess = mimeType === 'application/octet-stream';
    const warnings = isGuess ? [needsWebpackMessage(`media type for ${path.basename(file)}`)] : [];
    return { ...dataModule(JSON.stringify(url)), warnings };
  }

  const relative = path.relative(settings.context, file).replaceAll(path.sep, '/');
  const name = assetFileName(relative + suffix, content, generatorOption('filename'), settings);
  if (generatorOption('emit')?.value !== false) emit(name, content);
  const publicPath = asString(generatorOption('publicPath')?.value);
  const publicPathCode =
    publicPath === undefined ? '__webpack_require__.publicPath' : JSON.stringify(publicPath);
  return dataModule(`${publicPathCode} + ${JSON.stringify(name)}`);
}
