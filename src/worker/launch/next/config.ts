// Next.js is asked through its private API. `next build` would take the lock of a running
// `next dev`, and write to `.next` from native code.
import { createRequire } from 'node:module';
import os from 'node:os';
import path from 'node:path';
import type { Config } from '../../../engines/engine';
import { cleanMessage } from '../../../engines/recorder/capture';
import { webpackBundler } from '../../../engines/webpack';
import type { Webpack } from '../../../engines/webpack/api';
import { FailureError } from '../../../model/failure';
import { asList, asRecord, asString, isFunction } from '../../../model/guards';
import type { Project } from '../../../model/project';
import { rulesOf, withOverrides, type Configs } from '../../configs';
import { loadFailure } from '../failure';
import { readNextCommand, type NextCommand } from './command';
import { exploreLayers } from './layers';
import { refuseNextRspack } from './rspack';
import { COMPILERS, entriesOf } from './routes';

const TESTED_MAJORS = [14, 15, 16];
const NO_REWRITES = { beforeFiles: [], afterFiles: [], fallback: [] };
const PREVIEW = { previewModeId: '', previewModeSigningKey: '', previewModeEncryptionKey: '' };

/** `program` is the file of the `next` command, which is not run. */
export async function loadNext(program: string, project: Project): Promise<Configs> {
  const command = readNextCommand(program);
  const { version, major, isDev, usesTurbopack } = command;
  process.env.NODE_ENV ??= isDev ? 'development' : 'production';
  process.env.NEXT_RUNTIME = 'nodejs';
  const { configs, webpack, file } = await askNext(program, command).catch(
    async (error: unknown) => {
      throw await loadFailure(error, project.config ?? command.folder);
    },
  );
  const given = configs.map((it) => withOverrides(it, project.overrides));
  const notices = [
    usesTurbopack &&
      'This command builds with Turbopack, which does not run these chains. What is shown is the chain that it would have with webpack' +
        (major >= 16 ? ', as `--webpack` gives it.' : ', without `--turbopack`.'),
    !TESTED_MAJORS.includes(major) &&
      `Next.js ${version} is not one of the versions that Loader Chain is tested with, so its real chain may differ.`,
  ];
  return {
    given,
    file,
    env: [],
    bundler: webpackBundler(webpack),
    files: asList(file).map(String),
    rules: rulesOf(given),
    notices: notices.filter((it) => it !== false),
    explore: exploreLayers,
  };
}

async function askNext(program: string, { folder, version, major, isDev }: NextCommand) {
  const unsupported = (cause: string) =>
    new FailureError({
      kind: 'unsupported',
      code: 'missing-api',
      message: `Next.js ${version} is not supported: the private API that Loader Chain uses is not as it is in ${TESTED_MAJORS.join(', ')}. ${cause}`,
    });
  const find = (name: string) => {
    try {
      return asRecord(createRequire(program)(`../${name}`));
    } catch {
      return undefined;
    }
  };
  const call = async (name: string, member: string, ...args: unknown[]) => {
    const wanted = find(name)?.[member];
    if (!isFunction(wanted)) throw unsupported(`next/dist/${name} has no ${member}.`);
    return await wanted(...args);
  };
  const callIfThere = (name: string, member: string, ...args: unknown[]) =>
    find(name)?.[member] ? call(name, member, ...args) : undefined;

  refuseNextRspack();
  find('server/require-hook');
  const phase = isDev ? 'phase-development-server' : 'phase-production-build';
  const own = asRecord(await call('server/config', 'default', phase, folder));
  // Action ids are salted with this key, which a build keeps in its cache.
  const encryptionKey = await callIfThere(
    'server/app-render/encryption-utils-server',
    'generateEncryptionKeyBase64',
    {
      isBuild: !isDev,
      distDir: path.resolve(folder, String(own.distDir)),
    },
  );
  // SWC writes its cache natively, round the view of the disk.
  const config = { ...own, distDir: path.relative(folder, path.join(os.tmpdir(), 'next')) };

  await callIfThere('compiled/webpack/webpack', 'init');
  await (callIfThere('build/swc/install-bindings', 'installBindings') ??
    call('build/swc', 'loadBindings'));
  const folders = asRecord(await call('lib/find-pages-dir', 'findPagesDir', folder));
  const info = asRecord(
    await call('build/webpack-config', 'loadProjectInfo', { dir: folder, config, dev: isDev }),
  );
  const entries = entriesOf(
    asString(folders.appDir),
    asString(folders.pagesDir),
    asList(own.pageExtensions).map(String),
  );
  const options = {
    ...{ ...folders, ...info, config, dev: isDev, buildId: 'loader-chain' },
    ...{ rewrites: NO_REWRITES, originalRewrites: NO_REWRITES, originalRedirects: [] },
    ...{ previewProps: PREVIEW, edgePreviewProps: PREVIEW, encryptionKey: encryptionKey ?? '' },
    runWebpackSpan: await call('trace', 'trace', 'loader-chain'),
  };
  const configs: Config[] = [];
  for (const compilerType of COMPILERS) {
    const made = call('build/webpack-config', 'default', folder, {
      ...options,
      compilerType,
      entrypoints: entries[compilerType],
    });
    configs.push(
      asRecord(
        await made.catch((error: unknown) => {
          throw TESTED_MAJORS.includes(major) ? error : unsupported(cleanMessage(error));
        }),
      ),
    );
  }
  const { webpack } = find('compiled/webpack/webpack') ?? {};
  if (!isFunction(webpack)) throw unsupported('It has no webpack.');
  return { configs, webpack: webpack as unknown as Webpack, file: asString(own.configFile) };
}
