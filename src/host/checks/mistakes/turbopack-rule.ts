// What goes wrong on the way from webpack to Turbopack.
import type { TurbopackEvidence } from '../../../model/evidence';
import { baseName, listed } from '../../../model/format';
import type { Value } from '../../../model/repair';
import { ruleLocation, type Trace } from '../../../model/trace';
import { extensionOf } from '../facts/languages';
import { replaceAt, setInConfig } from '../edits/changes';
import { firstLine, loaderSteps, type Detector, type Draft } from '../check';

const AS_SCRIPT = '*.js';
const RULES = ['turbopack', 'rules'];

export const turbopackRule: Detector = {
  code: 'turbopack-rule',
  stage: 'reach',
  detect(trace) {
    const facts = trace.evidence?.turbopack ?? {};
    const draft = idleGlob(trace, facts) ?? onlyInWebpack(trace, facts) ?? withoutAs(trace, facts);
    const { error, setup } = trace;
    if (!draft || error?.kind === 'loader') return [];
    const isCause = error?.kind === 'parse';
    return {
      severity: isCause ? 'error' : 'warning',
      evidence: isCause ? [`Turbopack says: ${firstLine(error.message)}`] : [],
      location:
        ruleLocation(trace, draft.rule) ?? (setup?.config ? { file: setup.config } : undefined),
      ...draft,
    };
  },
};

export const turbopackLacks: Detector = {
  code: 'turbopack-lacks',
  stage: 'loader-setup',
  detect(trace) {
    const { error } = trace;
    const inline = /Can't resolve '([^']*![^']*)'/.exec(error?.message ?? '')?.[1];
    if (error && inline !== undefined) {
      return {
        problem: `Turbopack has no inline loaders, so it takes ${inline} for the name of a file.`,
        fix: 'Import the file by its path, and give it its loaders in turbopack.rules. A condition on its query keeps them to this import.',
        evidence: [firstLine(error.message)],
        location: error.location,
      };
    }
    const { lacking = [] } = trace.evidence?.turbopack ?? {};
    const failed = loaderSteps(trace).find(({ step }) => step.errors.length > 0);
    // Many loaders look for these and do without, so only a failure of the kind that a lack gives counts.
    const isOfLack = /is not a function|of undefined/.test(failed?.step.errors[0] ?? '');
    if (!failed || lacking.length === 0 || !isOfLack) return [];
    return {
      problem: `${failed.loader.name} uses ${listed(lacking.map((it) => `this.${it}`))}, which Turbopack does not give its loaders.`,
      fix: 'Use a loader that does without it, or build with --webpack.',
      evidence: failed.step.errors.map(firstLine),
      stepIndex: failed.stepIndex,
    };
  },
};

type Cause = Omit<Draft, 'evidence'> | undefined;

function idleGlob(trace: Trace, { idleGlob: idle }: TurbopackEvidence): Cause {
  if (!idle) return undefined;
  const { rule, glob, meant } = idle;
  const at = ruleLocation(trace, rule);
  return {
    problem: `The glob '${glob}' can match nothing: with a folder in it, Turbopack needs it to start with ./ or **/.`,
    fix: `Write '${meant}'.`,
    rule,
    repairs: [at && replaceAt(`Write '${meant}'`, at, glob, meant)],
  };
}

function onlyInWebpack(trace: Trace, facts: TurbopackEvidence): Cause {
  const { onlyInWebpack: uses, hasCodeInOptions } = facts;
  if (!uses) return undefined;
  const glob = `*.${extensionOf(trace)}`;
  const loaders = uses.map(({ loader, options }): Value =>
    options === undefined ? loader : { loader, options: options as Value },
  );
  // A file that Turbopack cannot read as it is must be given a name that it can.
  const rule: Value = trace.error ? { loaders, as: AS_SCRIPT } : { loaders };
  const names = listed(uses.map(({ loader }) => loader));
  const advice = `Add a rule for '${glob}' with ${names} to turbopack.rules`;
  return {
    problem: `${baseName(trace.resourcePath)} gets ${names} only in webpack(), which Turbopack never calls.`,
    fix: hasCodeInOptions ? `${advice}, with options that are plain JSON.` : `${advice}.`,
    repairs: [!hasCodeInOptions && setInConfig([...RULES, glob], rule, advice)],
  };
}

function withoutAs(
  { error, resourcePath }: Trace,
  { withoutAs: unnamed }: TurbopackEvidence,
): Cause {
  if (!unnamed || error?.kind !== 'parse' || /\.[cm]?[jt]sx?$/.test(resourcePath)) return undefined;
  const title = `Set as to '${AS_SCRIPT}' in ${unnamed.rule}`;
  return {
    problem: `${unnamed.rule} has no "as", so Turbopack still takes its loaders' result for what the name ${baseName(resourcePath)} says.`,
    fix: `${title}.`,
    rule: unnamed.rule,
    repairs: [setInConfig([...RULES, unnamed.glob, 'as'], AS_SCRIPT, title)],
  };
}
