import { baseName } from '../../../model/format';
import { hasRole, loaderFor } from '../../../model/loaders';
import { describeChain, firstLine, type Detector } from '../check';
import { isLeftoverAsset, isStyleSheet } from '../facts/languages';

const INJECTOR = loaderFor('injects-css');

export const cssNotTaken: Detector = {
  code: 'css-not-taken',
  stage: 'shipping',
  symptomOf: ['earlier-error', 'setting-needed'],
  detect(trace) {
    const { asks = [], classNames = [] } = trace.linkage ?? {};
    // A plugin's pitch hands a block on to the loaders that count.
    const last = (trace.loaders[0]?.origin === 'plugin' && trace.children[0]) || trace;
    const [loader] = last.loaders;
    const [ask] = asks;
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
    const endsInModule =
      loader && hasRole(loader, 'makes-css-module') && last.moduleType.startsWith('javascript');
    const isText =
      /^asset\/(source|inline)$/.test(trace.moduleType) ||
      hasRole(loader, 'exports-text') ||
      isLeftoverAsset(trace);
    if (!ask || trace.error) return [];
    if (isText && isStyleSheet(trace) && asks.every(({ form }) => form === 'bare')) {
      return {
        severity: 'warning',
        rule: loader?.rule ?? trace.evidence?.typeRule,
        problem: `The CSS of ${baseName(trace.resourcePath)} reaches no page: it becomes a string, and its importer does not take that.`,
        fix: `Give it ${INJECTOR} and ${loaderFor('makes-css-module')} instead, or import the string and use it.`,
        evidence: [`The importer has: ${firstLine(ask.text)}`, `The type is ${trace.moduleType}`],
      };
    }
    if (!endsInModule || wantsText || isDeliberate || last.error) return [];
    return {
      severity: 'warning',
      rule: loader.rule,
      loaderIndex: last === trace ? 0 : undefined,
      problem: `The CSS of ${baseName(trace.resourcePath)} reaches no page: ${loader.name} only puts it in a module, and nothing takes it from there.`,
      fix: `List ${INJECTOR}, or ${loaderFor('extracts-css')}'s loader, before ${loader.name}.`,
      evidence: [`The importer has: ${firstLine(ask.text)}`, describeChain(last)],
    };
  },
};
