import { baseName } from '../../../model/format';
import { hasRole, loaderFor } from '../../../model/loaders';
import { describeChain, firstLine, type Check } from '../check';
import { toLoaders } from '../edits/makers';
import { isLeftoverAsset, isStyleSheet } from '../facts/languages';

const INJECTOR = loaderFor('injects-css');

export const cssNotTaken: Check = {
  code: 'css-not-taken',
  stage: 'shipping',
  symptomOf: ['earlier-error', 'setting-needed'],
  edits: [toLoaders],
  detect(trace) {
    // A plugin's pitching loader requests a Vue block again with its real loaders, so look at that
    // request.
    const last = (trace.loaders[0]?.origin === 'plugin' && trace.children[0]) || trace;
    const [loader] = last.loaders;
    const endsInModule =
      loader && hasRole(loader, 'makes-css-module') && last.moduleType.startsWith('javascript');
    const isText =
      /^asset\/(source|inline)$/.test(trace.moduleType) ||
      hasRole(loader, 'exports-text') ||
      isLeftoverAsset(trace);
    if (trace.error || !(endsInModule || isText)) return [];

    const { asks = [], classNames = [] } = trace.linkage ?? {};
    const [ask] = asks;
    if (!ask) return [];
    const readsClass = asks.some(({ members }) => members?.some((it) => classNames.includes(it)));
    const wantsText =
      !readsClass &&
      asks.some(
        ({ form, names }) =>
          form === 'require' ||
          names.includes('default') ||
          (form !== 'bare' && names.length === 0),
      );
    const isDeliberate =
      trace.evidence?.isForServer || /onlyLocals/i.test(JSON.stringify(loader?.options ?? {}));
    if (isText && isStyleSheet(trace) && asks.every(({ form }) => form === 'bare')) {
      return {
        severity: 'warning',
        rule: loader?.rule ?? trace.evidence?.typeRule,
        problem: `The CSS of ${baseName(trace.resourcePath)} reaches no page: it becomes a string, which its importer does not use.`,
        fix: `Give it ${INJECTOR} and ${loaderFor('makes-css-module')} instead, or import the string and use it.`,
        evidence: [`The importer has: ${firstLine(ask.text)}`, `The type is ${trace.moduleType}`],
      };
    }
    if (!endsInModule || wantsText || isDeliberate || last.error) return [];
    return {
      severity: 'warning',
      rule: loader.rule,
      loaderIndex: last === trace ? 0 : undefined,
      problem: `The CSS of ${baseName(trace.resourcePath)} reaches no page: ${loader.name} only puts it in a module, and nothing adds that to the page.`,
      fix: `List ${INJECTOR}, or ${loaderFor('extracts-css')}'s loader, before ${loader.name}.`,
      evidence: [`The importer has: ${firstLine(ask.text)}`, describeChain(last)],
    };
  },
};
