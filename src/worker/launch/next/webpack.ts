import os from 'node:os';
import path from 'node:path';
import type { Bundler } from '../../../engines/bundler';
import type { Config } from '../../../engines/engine';
import { cleanMessage } from '../../../engines/recorder/capture';
import { webpackBundler } from '../../../engines/webpack';
import type { Webpack } from '../../../engines/webpack/api';
import { asList, asRecord, asString, isFunction } from '../../../model/guards';
import { NO_REWRITES, PREVIEW, TESTED_MAJORS, type NextApi, type NextConfig } from './api';
import { COMPILERS, entriesOf } from './routes';

/** The configs that Next.js would give webpack or Rspack, one for each of these compilers. */
export async function webpackConfigsOf(
  next: NextApi,
  { config: own, encryptionKey }: NextConfig,
  compilers: readonly (typeof COMPILERS)[number][] = COMPILERS,
): Promise<Config[]> {
  const { folder, major, isDev } = next.command;
  // SWC writes its cache natively, round the view of the disk.
  const config = { ...own, distDir: path.relative(folder, path.join(os.tmpdir(), 'next')) };

  await next.callIfThere('compiled/webpack/webpack', 'init');
  await (next.callIfThere('build/swc/install-bindings', 'installBindings') ??
    next.call('build/swc', 'loadBindings'));
  const folders = asRecord(await next.call('lib/find-pages-dir', 'findPagesDir', folder));
  const info = asRecord(
    await next.call('build/webpack-config', 'loadProjectInfo', { dir: folder, config, dev: isDev }),
  );
  const entries = entriesOf(
    asString(folders.appDir),
    asString(folders.pagesDir),
    asList(own.pageExtensions).map(String),
  );
  const options = {
    ...{ ...folders, ...info, config, dev: isDev, buildId: 'loader-chain' },
    ...{ rewrites: NO_REWRITES, originalRewrites: NO_REWRITES, originalRedirects: [] },
    ...{ previewProps: PREVIEW, edgePreviewProps: PREVIEW, encryptionKey },
    runWebpackSpan: await next.call('trace', 'trace', 'loader-chain'),
  };
  const configs: Config[] = [];
  for (const compilerType of compilers) {
    const entrypoints = entries[compilerType];
    const made = await next
      .call('build/webpack-config', 'default', folder, { ...options, compilerType, entrypoints })
      .catch((error: unknown) => {
        throw TESTED_MAJORS.includes(major) ? error : next.unsupported(cleanMessage(error));
      });
    configs.push(asRecord(made));
  }
  return configs;
}

/** The webpack that Next.js brings. It is there once `webpackConfigsOf` has run. */
export function openWebpack(next: NextApi): Bundler {
  const { webpack } = next.find('compiled/webpack/webpack') ?? {};
  if (!isFunction(webpack)) throw next.unsupported('It has no webpack.');
  return webpackBundler(webpack as unknown as Webpack);
}
