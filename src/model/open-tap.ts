/** A plugin's hook callback that has been called and has not finished. */
export interface OpenTap {
  /** The plugin's name, worded as the subject of a sentence. */
  plugin: string;
  hook?: string;
  /** The plugin is one of the config's `plugins`, and not one of the bundler's own. */
  isOfConfig: boolean;
}

export function describeTap({ plugin, hook }: OpenTap): string {
  return hook === undefined ? plugin : `${plugin}, in the hook ${hook},`;
}
