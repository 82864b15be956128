import type { TurbopackEvidence } from '../../../model/evidence';
import { baseName, listed } from '../../../model/format';
import type { Value } from '../../../model/suggestion';
import { ruleLocation, type Trace } from '../../../model/trace';
import { firstLine, type Check, type FindingDraft } from '../check';
import { replaceAt, setInConfig } from '../edits/changes';
import { extensionOf } from '../facts/languages';

const AS_SCRIPT = '*.js';
const RULES = ['turbopack', 'rules'];

export const turbopackRule: Check = {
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

type Cause = Omit<FindingDraft, 'evidence'> | undefined;

function idleGlob(trace: Trace, { idleGlob: idle }: TurbopackEvidence): Cause {
  if (!idle) return undefined;
  const { rule, glob, meant } = idle;
  const at = ruleLocation(trace, rule);
  return {
    problem: `The glob '${glob}' can match nothing: with a folder in it, Turbopack needs it to start with ./ or **/.`,
    fix: `Write '${meant}'.`,
    rule,
    suggestions: [at && replaceAt(`Write '${meant}'`, at, glob, meant)],
  };
}

function onlyInWebpack(trace: Trace, facts: TurbopackEvidence): Cause {
  const { onlyInWebpack: uses, hasCodeInOptions } = facts;
  if (!uses) return undefined;
  const glob = `*.${extensionOf(trace)}`;
  const loaders = uses.map(({ loader, options }): Value =>
    options === undefined ? loader : { loader, options: options as Value },
  );
  // If Turbopack cannot read the file type, the rule needs `as` to treat the result as JavaScript.
  const rule: Value = trace.error ? { loaders, as: AS_SCRIPT } : { loaders };
  const names = listed(uses.map(({ loader }) => loader));
  const advice = `Add a rule for '${glob}' with ${names} to turbopack.rules`;
  return {
    problem: `${baseName(trace.resourcePath)} gets ${names} only in webpack(), which Turbopack never calls.`,
    fix: hasCodeInOptions ? `${advice}, with options that are plain JSON.` : `${advice}.`,
    suggestions: [!hasCodeInOptions && setInConfig([...RULES, glob], rule, advice)],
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
    suggestions: [setInConfig([...RULES, unnamed.glob, 'as'], AS_SCRIPT, title)],
  };
}
