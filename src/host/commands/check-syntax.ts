// The part of a check that compares the syntax in each config's output with the project's browsers.
import { BuildSyntax, isLegacyBundleOf, type SyntaxSummary } from '../checks/syntax/build-syntax';
import type { SeenBuild } from '../fix/build-effects';
import type { CheckCauses } from './check-causes';
import type { CheckedConfig, CheckOptions, CheckTrials } from './check-trials';

export class CheckSyntax {
  /**
   * The summaries of the configs checked so far, so that a legacy bundle need not be built again
   * when its modern one is checked.
   */
  private readonly summaries: SyntaxSummary[] = [];
  /** A package is reported once, however many configs of an app ship it. */
  private readonly reported = new Set<string>();

  constructor(
    private readonly causes: CheckCauses,
    private readonly trials: CheckTrials,
    private readonly options: CheckOptions,
  ) {}

  /** Returns what could not be checked, as noun phrases. */
  async check(config: CheckedConfig, built: SeenBuild): Promise<string[]> {
    const { causes, trials, summaries } = this;
    const syntax = built.report.error ? undefined : await BuildSyntax.of(built);
    if (!syntax) return [];
    const { summary } = syntax;
    const isModern = summaries.some((it) => isLegacyBundleOf(summary, it));
    summaries.push(summary);
    const unread = () => [...syntax.unread].map((name) => `the syntax of ${name}`);
    if (isModern || syntax.isClean) return unread();

    const { confirmTooNew, tryOnTooNew } = await import('../fix/syntax-too-new');
    const judge = await config.judge();
    for (const tooNew of await confirmTooNew(syntax, judge)) {
      const key = JSON.stringify([causes.app, tooNew.key]);
      if (this.reported.has(key) || !causes.addForBuild(tooNew.finding)) continue;
      this.reported.add(key);
      await trials.tryOn(tooNew.finding, () =>
        tryOnTooNew(config.dispatcher, judge, tooNew, this.options),
      );
    }
    return unread();
  }
}
