import path from 'node:path';
import type { Launch } from '../../model/launch';
import type { Build, Project } from '../../model/project';
import { isFile } from '../../source/files';
import { readWebpackFlags } from '../../source/webpack-flags';
import { defaultConfigIn } from './configs';
import { hasPackage, nodeRangeOf } from './installed';
import type { Step } from './steps';
import { invocationOf, WEBPACK_CLI, type Tool } from './tools';

/** A build before the user's choices are applied to it. */
export interface Recipe extends Omit<Build, 'project'> {
  project: Omit<Project, 'engine' | 'moduleBind'>;
  /** Recipes with the same key do the same, whichever script leads to them. */
  key: string;
}

/** Each call is found by running the program again, so they are not looked for without end. */
const MOST_UNKNOWN_CALLS = 6;

export function plainRecipe(root: string, config: string | undefined): Recipe {
  const label = labelOf(root, config);
  return {
    name: label,
    id: idOf(root, label, undefined),
    label,
    likelyMode: modeIn(path.basename(label)),
    leftOut: [],
    key: label,
    project: { root, config, overrides: {} },
  };
}

/** One for each config that the step names. Without a tool, the step is an unknown program. */
export function recipesOfStep(step: Step, tool: Tool | undefined, script?: string): Recipe[] {
  const { folder: root, command, variables } = step;
  const flags = readWebpackFlags(step.args);
  const launch = launchOf(step, tool);
  const isCli = tool === WEBPACK_CLI;
  const isLaunched = !isCli || hasPackage(root, tool.package);
  const named =
    tool && !tool.hasOtherFlags ? flags.configs.map((file) => path.resolve(root, file)) : [];
  const configs = flags.merge ? named.slice(0, 1) : named;
  const usual = tool && defaultConfigIn(root, tool, isLaunched);
  const ownMode = launch.serves ? 'development' : 'production';

  return (configs.length > 0 ? configs : [usual]).map((config): Recipe => {
    const label = isCli ? labelOf(root, config) : (tool?.name ?? command);
    const hints = [
      flags.nodeEnv,
      variables.NODE_ENV,
      isCli ? path.basename(label) : command,
      script,
    ];
    const project: Recipe['project'] = {
      root,
      config,
      launch: isLaunched ? launch : undefined,
      fallback: isCli
        ? { flags: launch.serves ? { ...flags, command: 'serve' } : flags, variables }
        : undefined,
      overrides: configs.length > 1 ? { config } : {},
    };
    return {
      name: script ?? command,
      id: idOf(root, tool?.alias ? `${tool.alias} (${flags.mode ?? ownMode})` : label, script),
      label,
      script,
      command,
      likelyMode: flags.mode ?? hints.map(modeIn).find(Boolean) ?? (isCli ? undefined : ownMode),
      leftOut: [],
      consentId: tool ? undefined : [root, script, command].join('\n'),
      key: JSON.stringify([step.lines, config]),
      project,
    };
  });
}

function launchOf(step: Step, tool: Tool | undefined): Launch {
  const { command, lines, folder, file, program } = step;
  const invocation = invocationOf(step);
  const words = lines.flatMap(({ text }) => text.split(/[\s'"=()`<;&]+/));
  const readsEnvFile = words.some((it) => /^(dotenvx?|env-cmd)$/.test(it));
  const mostCalls = tool ? tool.repeats?.test(invocation) && 2 : MOST_UNKNOWN_CALLS;
  return {
    command,
    tool: tool?.name,
    cacheVariable: tool?.cacheVariable,
    nodeRange: tool && nodeRangeOf(folder, tool.package),
    lines,
    serves: tool?.serves.test(invocation) ?? false,
    files: [...new Set([...words, ...(readsEnvFile ? ['.env'] : [])])]
      .map((word) => path.resolve(folder, word))
      .filter(isFile),
    repeater: mostCalls ? { program: path.parse(file ?? program).name, mostCalls } : undefined,
  };
}

function labelOf(root: string, config: string | undefined): string {
  return config ? path.relative(root, config).replaceAll(path.sep, '/') : "webpack's defaults";
}

/** Workspaces have stored these, so their form must never change. */
function idOf(root: string, label: string, script: string | undefined): string {
  return `${path.basename(root)}: ${label}, ${script === undefined ? 'as it is' : `script "${script}"`}`;
}

function modeIn(text = ''): string | undefined {
  if (/prod/.test(text)) return 'production';
  return /dev|\b(start|serve|watch)\b/.test(text) ? 'development' : undefined;
}
