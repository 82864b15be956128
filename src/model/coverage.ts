import type { Failure } from './failure';
import { describeEngine, describeSetup } from './format';
import { groupBy } from './lists';
import type { Setup } from './project';
import type { EngineInfo } from './trace';

/**
 * In a report on a workspace, each item names its app by the app's folder, relative to the root.
 */
export interface OfApp {
  app?: string;
}

/** One config that a project-wide job, such as a check, has run or tried to run. */
export interface Covered extends OfApp {
  root: string;
  engine: EngineInfo;
  setup?: Setup;
  /** Why the job did not finish for this config. */
  error?: Failure;
}

/** What a report on a whole project is about. `engine` and `setup` are those of the first config. */
export interface Coverage {
  engine: EngineInfo;
  setup?: Setup;
  /** Present where the report is on the apps of a workspace. */
  workspaceRoot?: string;
  covered?: Covered[];
}

/** The folder from which a report's paths are written. */
export function rootOf({ workspaceRoot, setup }: Coverage): string | undefined {
  return workspaceRoot ?? setup?.root;
}

export function inApp<Item>(items: Item[], app: string | undefined): (Item & OfApp)[] {
  return items.map((it) => ({ ...it, app }));
}

/** "apps/web: main", or the name alone outside a workspace. */
export function withApp(name: string, { app }: OfApp): string {
  return app === undefined ? name : `${app}: ${name}`;
}

/** One line for each app, with the bundler and the config that it was run with. */
export function describeCoverage({ engine, setup, covered = [] }: Coverage): string[] {
  const apps = groupBy(covered, ({ app = '' }) => app).map(([, [first]]) => first);
  return (apps.length > 0 ? apps : [{ engine, setup, app: undefined }]).map((it) =>
    withApp(
      it.setup ? [describeEngine(it.engine), ...describeSetup(it.setup)].join(' · ') : 'no build',
      it,
    ),
  );
}
