/** A plugin's function that has been called, and has not answered. */
export interface OpenTap {
  /** As the subject of a sentence. */
  plugin: string;
  hook?: string;
  /** It is one of the config's `plugins`, so it is not the bundler's own. */
  isOfConfig: boolean;
}

export function describeTap({ plugin, hook }: OpenTap): string {
  return hook === undefined ? plugin : `${plugin}, in the hook ${hook},`;
}
