import { createRequire } from 'node:module';
import type { Project } from '../../model/project';

/** Create React App, ejected or not, set up as its `build` and `start` scripts set it up. */
export function reactScriptsConfig(file: string, { mode }: Project): unknown {
  const environment = mode === 'development' ? 'development' : 'production';
  process.env.NODE_ENV = process.env.BABEL_ENV = environment;
  const load = createRequire(file);
  load('./env');
  return (load(file) as (environment: string) => unknown)(environment);
}

type VueService = new (root: string) => { init(mode: string): unknown };

/** Vue CLI's mode names an `.env` file, and is not always one of webpack's. */
export async function vueCliConfig(file: string, { root, mode }: Project): Promise<unknown> {
  const load = createRequire(file);
  const Service = load('./lib/Service') as VueService;
  // The entry point would start the service itself, but not wait for a `vue.config.mjs`.
  await new Service(root).init(mode ?? 'production');
  return load(file);
}
