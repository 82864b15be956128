/** The plugin whose code is running, as far as the stack goes. */
let current: unknown;

export const runningPlugin = (): unknown => current;

/** Taps that are added from now on belong to this plugin. Returns the previous one. */
export function setRunningPlugin(plugin: unknown): unknown {
  const before = current;
  current = plugin;
  return before;
}
