import path from 'node:path';
import type { Launch, ScriptGap, ShellLine } from '../../model/launch';
import type { Build, Project } from '../../model/project';
import { isFile } from '../../source/files';
import { readWebpackFlags } from '../../source/webpack-flags';
import { isUnknown } from './command';
import { defaultConfigIn } from './configs';
import { hasPackage, nodeRangeOf } from './installed';
import { linesFor, type ScriptStep } from './steps';
import { invocationOf } from './tools';
import type { Tool } from './tools/tool';
import { WEBPACK_CLI } from './tools/webpack-cli';
import { packageName } from './workspaces';

/** A build before the user's choices are applied to it. */
export interface BuildDefinition extends Omit<Build, 'project'> {
  project: Omit<Project, 'engine' | 'moduleBind'>;
  /** Its name among the builds of several packages: `shop#build`. */
  fullName: string;
  /** Other names that `--build` accepts for this build. */
  otherNames?: string[];
}

/**
 * Finding each further call of webpack means running the program again, so the number is limited.
 */
const MOST_UNKNOWN_CALLS = 6;

export function definitionOfConfig(root: string, config: string | undefined): BuildDefinition {
  const label = labelOf(root, config);
  return {
    name: label,
    fullName: `${path.basename(root)}#${label}`,
    id: idOf(root, label, undefined),
    label,
    likelyMode: modeIn(path.basename(label)),
    leftOut: [],
    key: label,
    project: { root, config, overrides: {} },
  };
}

/**
 * One definition for each config that the step names. Without a `tool`, the step is an unknown
 * program. Several steps are passed if only the shell can tell which of them run.
 */
export function definitionsOfSteps(
  steps: [ScriptStep, ...ScriptStep[]],
  tool: Tool | undefined,
  script?: string,
  scriptGaps: ScriptGap[] = [],
): BuildDefinition[] {
  const [step] = steps;
  const { folder: root, command } = step;
  const flags = readWebpackFlags(step.args);
  const { lines, gaps } = linesFor(steps);
  const launch = launchOf(steps, lines, tool);
  const variables = Object.fromEntries(
    Object.entries(step.variables).filter(
      (it): it is [string, string] => it[1] !== undefined && !isUnknown(it[1]),
    ),
  );
  if (steps.length > 1 || hasUnknownValues(step)) gaps.push({ kind: 'value', text: command });
  const isCli = tool === WEBPACK_CLI;
  const isLaunched = !isCli || hasPackage(root, tool.package);
  const named =
    tool && !tool.hasOtherFlags ? flags.configs.map((file) => path.resolve(root, file)) : [];
  // If the config cannot be read from the script's text, only running the command tells which it
  // is.
  const isConfigUnknown =
    named.some(isUnknown) || steps.some((it) => it.args.join() !== step.args.join());
  const configs = flags.merge ? named.slice(0, 1) : named;
  const usual = tool && defaultConfigIn(root, tool, isLaunched);
  const known = configs.length > 0 ? configs : [usual];
  const ownMode = launch.serves ? 'development' : 'production';

  return (isConfigUnknown ? [undefined] : known).map((config): BuildDefinition => {
    const label = isCli && !isConfigUnknown ? labelOf(root, config) : (tool?.name ?? command);
    const hints = [
      flags.nodeEnv,
      variables.NODE_ENV,
      isCli ? path.basename(label) : command,
      script,
    ];
    const project: BuildDefinition['project'] = {
      root,
      config,
      launch: isLaunched ? launch : undefined,
      fallback: isCli
        ? { flags: launch.serves ? { ...flags, command: 'serve' } : flags, variables }
        : undefined,
      gaps: [...gaps, ...scriptGaps],
      overrides: configs.length > 1 ? { config } : {},
    };
    return {
      name: script ?? command,
      fullName: `${packageName(step.manifest)}#${step.script ?? command}`,
      id: idOf(root, tool?.alias ? `${tool.alias} (${flags.mode ?? ownMode})` : label, script),
      label,
      script,
      scriptPath: scriptPathOf(step),
      command,
      likelyMode: flags.mode ?? hints.map(modeIn).find(Boolean) ?? (isCli ? undefined : ownMode),
      leftOut: [],
      consentId: tool ? undefined : [root, script, command].join('\n'),
      key: JSON.stringify([lines, config]),
      project,
    };
  });
}

function scriptPathOf({ route }: ScriptStep): string[] {
  return route.flatMap(({ line: { call, context } }) => {
    const script = context.variables.npm_lifecycle_event;
    return script === undefined ? [] : `${packageName(call.manifest)}#${script}`;
  });
}

/** npm's own variables are ignored, since they hold the scripts' text, including any `$(…)`. */
function hasUnknownValues({ args, variables }: ScriptStep): boolean {
  const own = Object.entries(variables).filter(([name]) => !name.startsWith('npm_'));
  return [...args, ...own.map(([, value]) => value)].some(isUnknown);
}

function launchOf(
  steps: [ScriptStep, ...ScriptStep[]],
  lines: ShellLine[],
  tool: Tool | undefined,
): Launch {
  const [step] = steps;
  const { command, folder, file, program, route } = step;
  const invocation = invocationOf(step);
  const words = lines.flatMap(({ text }) => text.split(/[\s'"=()`<;&]+/));
  const readsEnvFile = words.some((it) => /^(dotenvx?|env-cmd)$/.test(it));
  const isCounted = tool && !route.some((it) => it.command.isInLoop);
  const callsOfEach = tool?.repeats?.test(invocation) ? 2 : 1;
  const mostCalls = isCounted ? steps.length * callsOfEach : MOST_UNKNOWN_CALLS;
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
    repeater: mostCalls > 1 ? { program: path.parse(file ?? program).name, mostCalls } : undefined,
  };
}

function labelOf(root: string, config: string | undefined): string {
  return config ? path.relative(root, config).replaceAll(path.sep, '/') : "webpack's defaults";
}

/** These ids are stored in users' workspace state, so their form must never change. */
function idOf(root: string, label: string, script: string | undefined): string {
  return `${path.basename(root)}: ${label}, ${script === undefined ? 'as it is' : `script "${script}"`}`;
}

function modeIn(text = ''): string | undefined {
  if (/prod/.test(text)) return 'production';
  return /dev|\b(start|serve|watch)\b/.test(text) ? 'development' : undefined;
}
