import type { Overrides } from '../../model/project';
import { withoutFlags } from '../../source/webpack-flags';

/** These would print while loaders run, or end the process when its input does. */
const NOT_FOR_INSPECTIONS = ['progress'];
const NEVER = ['stdin', 'watch-stdin', 'watch-options-stdin'];

/** webpack-cli's arguments, with the user's choices in the place of the script's. */
export function overrideFlags(
  args: string[],
  { config, configName, mode, env = [], nodeEnv }: Overrides,
  cliVersion: number,
  isBuild: boolean,
): string[] {
  if (nodeEnv !== undefined) process.env.NODE_ENV = nodeEnv;
  const dropped = [
    ...NEVER,
    ...(isBuild ? [] : NOT_FOR_INSPECTIONS),
    ...(config === undefined ? [] : ['config', 'merge']),
    ...(configName === undefined ? [] : ['config-name']),
    ...(mode === undefined ? [] : ['mode', 'production']),
    ...(nodeEnv === undefined ? [] : ['node-env', 'config-node-env']),
  ];
  const added = {
    config,
    // webpack-cli cannot choose by index.
    'config-name': /^\d+$/.test(configName ?? '') ? undefined : configName,
    mode,
    [cliVersion > 5 ? 'config-node-env' : 'node-env']: cliVersion > 4 ? nodeEnv : undefined,
  };
  return [
    ...withoutFlags(args, dropped),
    ...Object.entries(added).flatMap(([name, value]) =>
      value === undefined ? [] : [`--${name}`, value],
    ),
    ...env.flatMap((pair) => (cliVersion > 3 ? ['--env', pair] : [`--env.${pair}`])),
  ];
}

/** The same for the command of Rspack or of Rsbuild, which has no `--env` and calls its configs environments. */
export function overrideRspackFlags(
  args: string[],
  given: Overrides,
  isRsbuild: boolean,
): string[] {
  // To webpack-cli, `-m` means `--merge`.
  const spelled = args.map((it) => it.replace(/^-m(?==|$)/, '--mode'));
  if (!isRsbuild) return overrideFlags(spelled, given, 5, true);
  const { config, mode, configName = '' } = given;
  const flags = overrideFlags(spelled, { config, mode }, 5, true);
  if (/^\d*$/.test(configName)) return flags;
  return [...withoutFlags(flags, ['environment']), '--environment', configName];
}
