import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import path from 'node:path';
import { SESSION_FILES, SESSION_VARIABLE } from '../../model/launch';
import type { NodeInfo, Project } from '../../model/project';
import type { SessionSettings } from '../../model/protocol';
import { ancestorsOf, isFile } from '../../source/files';
import { pathVariableIn, RELAY, scriptEnvironment, shellCall } from '../../source/shell';
import { pnpFlags } from '../project/pnp';
import { toolNamed } from '../project/tools';
import type { SessionFolder } from './session';

type PassedSetting = 'build' | 'isForCheck' | 'keepWarm' | 'overlays' | 'codeCache' | 'spare';

export interface StartOptions extends Pick<SessionSettings, PassedSetting> {
  /** The path of `dist/worker.js`. */
  script: string;
  project: Project;
  node: NodeInfo;
  /** Node options that an earlier worker turned out to need. */
  nodeOptions: string[];
}

/** Keeps the project's tools from installing, sending telemetry, opening a browser or prompting. */
const QUIET = {
  BROWSER: 'none',
  DO_NOT_TRACK: '1',
  GATSBY_TELEMETRY_DISABLED: '1',
  NEXT_TELEMETRY_DISABLED: '1',
  NG_CLI_ANALYTICS: 'false',
  NG_DISABLE_VERSION_CHECK: '1',
  NO_UPDATE_NOTIFIER: '1',
  NUXT_TELEMETRY_DISABLED: '1',
  STORYBOOK_DISABLE_TELEMETRY: '1',
  npm_config_update_notifier: 'false',
  npm_config_yes: 'false',
};

/** Starts the project's command, or our own worker where there is none. */
export function startProcess(start: StartOptions, session: SessionFolder): ChildProcess {
  const { script, project, node, build, keepWarm, overlays, codeCache, spare } = start;
  const { root, launch, fallback } = project;
  const pnp = pnpFlags(root);
  // In NODE_OPTIONS they reach every Node process, however many shells and launchers lie between.
  const nodeOptions = [`--require ${JSON.stringify(script)}`, ...pnp, ...start.nodeOptions];
  const scratchParent = build ? undefined : toolNamed(launch?.tool)?.scratchParent?.(root);
  const scratchFolder = scratchParent && path.join(scratchParent, path.basename(session.folder));
  session.writeSettings({
    project,
    build,
    isForCheck: start.isForCheck,
    keepWarm,
    overlays,
    codeCache,
    spare,
    scratchFolder,
    nodeOptions,
  });
  const pinnedNode = ancestorsOf(root)
    .map((it) => path.join(it, 'node_modules/.bin/node'))
    .find(isFile);
  session.offerNode([pinnedNode ?? node.path, '--require', script, ...start.nodeOptions]);

  const inherited = launch ? process.env : { ...process.env, ...fallback?.variables };
  const pathKey = pathVariableIn(inherited);
  const temporary = session.pathOf(SESSION_FILES.temporary);
  const env = {
    // From Node 22 on, Node's own cache covers what our code cache leaves out, such as ES modules.
    NODE_COMPILE_CACHE: codeCache,
    ...inherited,
    ...QUIET,
    // Native programs read the files that are written there, so the temporary folder must be on the
    // real disk.
    ...(!build && {
      TMPDIR: temporary,
      TMP: temporary,
      TEMP: temporary,
      npm_config_logs_dir: temporary,
      // Otherwise `git status` would write to the repository's index.
      GIT_OPTIONAL_LOCKS: '0',
    }),
    ...(!build && launch?.cacheVariable && { [launch.cacheVariable]: temporary }),
    [SESSION_VARIABLE]: session.folder,
    [pathKey]: [path.dirname(node.path), inherited[pathKey]].join(path.delimiter),
    ELECTRON_RUN_AS_NODE: node.source === 'editor' ? '1' : undefined,
    NODE_OPTIONS: [...nodeOptions, inherited.NODE_OPTIONS].join(' ').trim(),
    NODE: node.path,
    INIT_CWD: root,
    npm_node_execpath: node.path,
  };
  const shared: SpawnOptions = {
    stdio: ['ignore', 'pipe', 'pipe'],
    // A process group of its own, so that all it starts can be ended with it.
    detached: process.platform !== 'win32',
    windowsHide: true,
  };

  if (!launch) {
    const variables = { ...fallback?.variables, NODE_OPTIONS: env.NODE_OPTIONS };
    const asScript = scriptEnvironment(env, { folder: root, variables }, session.folder);
    return spawn(node.path, [script], { ...shared, cwd: root, env: asScript });
  }
  if (pnp.length > 0) return spawn(node.path, [script, RELAY, '0'], { ...shared, cwd: root, env });
  const isBuild = build !== undefined;
  const { command, options } = shellCall(launch.lines, 0, {
    script,
    session: session.folder,
    env,
    isBuild,
  });
  return spawn(command, { ...shared, ...options });
}
