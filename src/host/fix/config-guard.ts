// Checks an edit of the config by its effect: each build's config is evaluated with and without it.
import { describeKeys } from '../../model/format';
import type { Overlays } from '../../model/job';
import type { Build, Project } from '../../model/project';
import type { Suggestion } from '../../model/suggestion';
import { withLocalImports } from '../../source/local-imports';
import { firstLine } from '../checks/check';
import type { Dispatcher, Evaluation } from '../workers/dispatcher';
import type { RunOptions } from '../workers/orders';
import { differencesBetween, type Difference } from './config-difference';
import { isMeantBy } from './meant-differences';

interface Edited {
  /** A dispatcher whose workers see the edit. */
  dispatcher: Dispatcher;
  results: Overlays;
  suggestions: Suggestion[];
}

const keyOf = (project: Project) => JSON.stringify(project);

export class ConfigGuard {
  private readonly unedited = new Map<string, Promise<Evaluation>>();

  constructor(
    private readonly dispatcher: Dispatcher,
    /** The build that has the symptom. `dispatcher` has a worker for it. */
    private readonly own: Build,
    /** All builds that the project is known to have. */
    private readonly builds: Build[],
    private readonly options: RunOptions,
  ) {}

  /** Why the edit is no fix, as a clause. */
  async objectionTo(edited: Edited): Promise<string | undefined> {
    for (const build of [this.own, ...this.othersThatMayRead(Object.keys(edited.results))]) {
      const why = await this.objectionIn(build, edited);
      if (why !== undefined) {
        return build === this.own ? why : `in the build "${build.name}", ${why}`;
      }
    }
    return undefined;
  }

  /** The builds that run unknown programs, which are not run without the user's consent. */
  get notEvaluated(): Build[] {
    return this.builds.filter(({ consentId }) => consentId !== undefined);
  }

  evaluationOf(project: Project): Promise<Evaluation> {
    const known =
      this.unedited.get(keyOf(project)) ??
      (project === this.own.project
        ? this.dispatcher.evaluate(project, this.options)
        : this.evaluateAfresh(project));
    this.unedited.set(keyOf(project), known);
    return known;
  }

  private evaluateAfresh(project: Project): Promise<Evaluation> {
    return this.dispatcher.aside({}, (aside) => aside.evaluate(project, this.options));
  }

  private othersThatMayRead(files: string[]): Build[] {
    const { own } = this;
    const mayRead = ({ project: { config, root } }: Build) =>
      config === own.project.config ||
      (config === undefined
        ? root === own.project.root
        : files.some((it) => withLocalImports(config).has(it)));
    const distinct = new Map(this.builds.map((it) => [`${it.project.root}\n${it.key}`, it]));
    distinct.delete(`${own.project.root}\n${own.key}`);
    return [...distinct.values()].filter(
      (it) => !it.consentId && !it.isWebpackVariant && !it.isCoveredByScript && mayRead(it),
    );
  }

  private async objectionIn({ project }: Build, edited: Edited): Promise<string | undefined> {
    const { dispatcher, suggestions } = edited;
    const [before, loaded] = await Promise.all([
      this.evaluationOf(project),
      dispatcher.evaluate(project, this.options),
    ]);
    if (loaded.failure && !before.failure) {
      return `the config then does not load: ${firstLine(loaded.failure.message)}`;
    }
    // A config that was refused before the edit was loaded without the project's command. The
    // command adds settings, so both sides must be loaded the same way.
    const comparable = before.isByCommand ? project : { ...project, launch: undefined };
    const isAlike = before.isByCommand === loaded.isByCommand;
    if (!before.configs) return undefined;
    const after = isAlike ? loaded : await dispatcher.evaluate(comparable, this.options);
    if (!after.configs) return undefined;
    if (before.configs.length !== after.configs.length) return 'the number of configs changes';

    const unintended = differencesOf(before, after).filter(
      (it) => !suggestions.some((suggestion) => isMeantBy(suggestion, it)),
    );
    if (unintended.length === 0) return undefined;
    // A value such as the time of the build differs between any two evaluations.
    const noise = differencesOf(before, await this.evaluateAfresh(comparable));
    const real = unintended.find((it) => !noise.some(({ path }) => path.join() === it.path.join()));
    return real && `it also ${describe(real)}`;
  }
}

function differencesOf({ configs = [] }: Evaluation, after: Evaluation): Difference[] {
  return configs.flatMap(({ settings }, index) =>
    differencesBetween(settings, after.configs?.[index]?.settings ?? {}),
  );
}

function describe({ path, kind, what }: Difference): string {
  const isItem = path.length === 1 || path.at(-1) === 'plugin';
  const place = describeKeys(path.at(-1) === 'plugin' ? path.slice(0, -1) : path);
  const verb = { added: 'adds', removed: 'removes', changed: 'changes', moved: 'reorders' }[kind];
  if (what === undefined) return `${verb} ${place}`;
  return isItem && kind === 'changed'
    ? `replaces ${what} in ${place}`
    : `${verb} ${what} in ${place}`;
}
