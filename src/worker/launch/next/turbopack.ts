// Makes the Turbopack project that `next build` or `next dev` would, with its output in a folder of ours.
import fs from 'node:fs';
import path from 'node:path';
import type { Bundler } from '../../../engines/bundler';
import { cleanMessage } from '../../../engines/recorder/capture';
import type { Rule } from '../../../engines/rules/rule';
import { turbopackBundler } from '../../../engines/turbopack';
import { Compilation, type NativeProject } from '../../../engines/turbopack/compilation';
import { STUB_LOADER } from '../../../engines/turbopack/pool';
import { compileTurbopackRules } from '../../../engines/turbopack/rules';
import { scopeFor } from '../../../engines/turbopack/scope';
import { asList, asRecord, asString, isFunction } from '../../../model/guards';
import { isInside } from '../../../source/paths';
import type { Channel } from '../../channel';
import type { Disk } from '../../disk';
import { unpatched } from '../../disk/patch';
import type { Session } from '../../session';
import { configFailure } from '../failure';
import { NO_REWRITES, PREVIEW, type NextApi, type NextConfig } from './api';
import { rulesOfWebpackFunction } from './webpack-function';

// Taken before they are patched.
const { closeSync, mkdirSync, openSync, writeSync } = fs;

export interface TurbopackHost {
  session: Session;
  channel: Channel;
  disk: Disk;
}

/** The routes of a partial project, as `next build --debug-build-paths` names them: `/about/page.js`. */
interface Routes {
  app: string[];
  pages: string[];
  needsNoCss: boolean;
  willBeUpdated: boolean;
}

/** Compiling these is two thirds of a small app's build, and no loader of the user's is meant for them. */
const FRAMEWORK_FILES =
  '**/node_modules/{next/dist/{compiled,client,server,shared,lib,pages,esm/client,esm/server,esm/shared,esm/lib},react-dom,react}/**/*.js';
/** Written so that no rule of the user's has the same key. */
const ANY_CSS = '{*.css,loader-chain}';
/** Turbopack cannot tell what this exports, so it refuses no import of it. */
const STUB = "module.exports = () => 'module.exports = globalThis.stub;';";

const NO_TURBOPACK_KEY =
  '`next build` stops at once, since the config has a webpack function and no turbopack key. Add one, even an empty one, or pass --webpack.';

export async function openTurbopack(
  next: NextApi,
  loaded: NextConfig,
  { session, channel, disk }: TurbopackHost,
): Promise<Bundler> {
  const { version, folder, isDev } = next.command;
  const [major = 0, minor = 0] = version.split('.').map(Number);
  if (major * 100 + minor < 1505) throw next.unsupported('it is older than 15.5.');
  if (session.scratchFolder === undefined) throw next.unsupported('the app has no node_modules.');
  const { config, file } = loaded;
  const turbopack = asRecord(config.turbopack);
  const root = asString(turbopack.root) ?? asString(config.outputFileTracingRoot) ?? folder;
  const scratch = prepareOutput(session.scratchFolder);
  let count = 0;
  const create = async (routes?: Routes) => {
    const folders = { root, scratch, output: path.join(scratch, String(count++)) };
    return { native: await createProject(next, loaded, folders, routes), output: folders.output };
  };
  const found = asRecord(await next.call('lib/find-pages-dir', 'findPagesDir', folder));
  const routeFolders = { app: asString(found.appDir), pages: asString(found.pagesDir) };
  const ofRoutes = (files: string[], needsNoCss: boolean) =>
    create({
      app: pathsWithin(routeFolders.app, files),
      pages: pathsWithin(routeFolders.pages, files),
      needsNoCss,
      willBeUpdated: session.keepWarm,
    });
  const projects = {
    // Making it costs little, and shows at once whether this Turbopack can be driven.
    whole: await create(),
    ofRoutes: next.find('lib/resolve-build-paths') && ofRoutes,
    areForOneRound: !session.keepWarm,
  };
  let webpackRules: Promise<Rule[]> | undefined;
  const onAlive = () => channel.send({ type: 'heartbeat' });
  return turbopackBundler({
    version,
    folder,
    compilation: new Compilation(projects, root, onAlive),
    rules: compileTurbopackRules(turbopack, { folder, root, isDev, configFile: file }),
    webpackRules: () => (webpackRules ??= rulesOfWebpackFunction(next, loaded)),
    scopeFor: (wanted) =>
      scopeFor(wanted, routeFolders, (it) =>
        channel.ask({ file: it, aliases: [], identifiers: [] }),
      ),
    refusal: (await lacksTurbopackKey(next)) ? NO_TURBOPACK_KEY : undefined,
    pin: (files) => unpatched(() => files.forEach((it) => disk.watch?.pin(it))),
  });
}

function pathsWithin(folder: string | undefined, files: string[]): string[] {
  return files
    .filter((it) => folder !== undefined && isInside(folder, it))
    .map((it) => it.slice(folder?.length).replaceAll(path.sep, '/'));
}

/** The only write of ours that reaches the project's real disk, where native code can see it. */
function prepareOutput(folder: string): string {
  mkdirSync(folder, { recursive: true });
  const files = { 'package.json': '{ "type": "commonjs" }', [STUB_LOADER]: STUB };
  for (const [name, text] of Object.entries(files)) {
    const descriptor = openSync(path.join(folder, name), 'w');
    writeSync(descriptor, text);
    closeSync(descriptor);
  }
  return fs.realpathSync(folder);
}

async function createProject(
  next: NextApi,
  { config: own, file, encryptionKey }: NextConfig,
  { root, scratch, output }: Record<'root' | 'scratch' | 'output', string>,
  routes: Routes | undefined,
): Promise<NativeProject> {
  const { folder, version, isDev: dev } = next.command;
  const distDir = path.relative(folder, output).replaceAll(path.sep, '/');
  const turbopack = asRecord(own.turbopack);
  const stub = { loaders: [path.join(scratch, STUB_LOADER)] };
  // That spares the start of PostCSS. Turbopack refuses a CSS module that is no CSS.
  const forPlainCss = { ...stub, as: '*.js', condition: { not: { path: /\.module\./ } } };
  const config = {
    ...own,
    distDir,
    distDirRoot: distDir,
    turbopack: {
      ...turbopack,
      moduleIds: 'named',
      rules: {
        [FRAMEWORK_FILES]: stub,
        ...(routes?.needsNoCss && { [ANY_CSS]: forPlainCss }),
        ...asRecord(turbopack.rules),
      },
    },
    experimental: {
      ...asRecord(own.experimental),
      // The chunks must name each module, and hold its code whole.
      turbopackMinify: false,
      turbopackScopeHoisting: false,
      turbopackModuleIds: 'named',
      turbopackPluginRuntimeStrategy: 'childProcesses',
    },
  };
  const bindings = asRecord(await next.call('build/swc', 'loadBindings'));
  const { createProject: create } = asRecord(bindings.turbo);
  if (!isFunction(create) || bindings.isWasm) {
    throw next.unsupported('its bindings have no turbo.createProject.');
  }
  const browsers = await (next.callIfThere(
    'build/get-supported-browsers',
    'getSupportedBrowsers',
    folder,
    dev,
  ) ?? next.call('build/utils', 'getSupportedBrowsers', folder, dev));
  const defined = { isTurbopack: true, config, dev, distDir: output, projectPath: folder };
  const options = {
    rootPath: root,
    projectPath: path.relative(root, folder).replaceAll(path.sep, '/') || '.',
    distDir,
    nextConfig: config,
    jsConfig: await next.callIfThere(
      'shared/lib/turbopack/utils',
      'getTurbopackJsConfig',
      folder,
      own,
    ),
    watch: { enable: false },
    dev,
    env: process.env,
    defineEnv: await next.call('build/swc', 'createDefineEnv', {
      ...defined,
      hasRewrites: false,
      rewrites: NO_REWRITES,
    }),
    buildId: 'loader-chain',
    encryptionKey,
    previewProps: PREVIEW,
    browserslistQuery: asList(browsers).join(', '),
    noMangling: true,
    writeRoutesHashesManifest: false,
    currentNodeJsVersion: process.versions.node,
    // A cache on disk would hide the loaders' runs.
    isPersistentCachingEnabled: false,
    nextVersion: version,
    debugBuildPaths: routes && { app: routes.app, pages: routes.pages },
  };
  const engine = {
    persistentCaching: false,
    dependencyTracking: routes?.willBeUpdated ?? true,
    isShortSession: true,
    turbopackMemoryEviction: 'off',
  };
  try {
    const made = await create(options, engine);
    allowMoreProjects();
    return (asRecord(made).value ?? made) as NativeProject;
  } catch (error) {
    const message = cleanMessage(error);
    if (!message.includes('serializable options')) {
      throw next.unsupported(`turbo.createProject failed: ${message}`);
    }
    throw configFailure(
      `Turbopack hands a loader its options as JSON, and refuses these: ${message}`,
      file,
      "Leave out each function, regular expression and undefined. Name a plugin by a string, or move it to the loader's own settings file.",
    );
  }
}

/** Each project registers a scheduler for loaders in threads, which we do not use, and a second one throws. */
function allowMoreProjects(): void {
  for (const [file, module] of Object.entries(require.cache)) {
    if (file.endsWith('.node')) delete asRecord(module?.exports).registerWorkerScheduler;
  }
}

/** From version 16, that is an error unless the command names its bundler. */
async function lacksTurbopackKey(next: NextApi): Promise<boolean> {
  const { major, folder, isDev, namesTurbopack } = next.command;
  if (major < 16 || namesTurbopack) return false;
  const phase = isDev ? 'phase-development-server' : 'phase-production-build';
  const raw = asRecord(
    await next.call('server/config', 'default', phase, folder, { rawConfig: true }),
  );
  const exported = raw.default ?? raw;
  const { webpack, turbopack } = asRecord(
    await (isFunction(exported) ? exported(phase, { defaultConfig: {} }) : exported),
  );
  return isFunction(webpack) && turbopack === undefined;
}
