import { baseName, isInstalled } from '../../../model/format';
import { firstLine, type Check } from '../check';
import { replaceAt } from '../edits/changes';

export const requireOfDefault: Check = {
  code: 'require-of-default',
  stage: 'exports',
  detect(trace) {
    if (trace.error || trace.via || isInstalled(trace.issuer ?? '')) return [];
    const { exports, asks = [] } = trace.linkage ?? {};
    const ask = asks.find(({ form }) => form === 'require');
    // An asset module gives its value to `require` as it is.
    const hasOnlyDefault =
      exports?.names.join() === 'default' &&
      !exports.isOpen &&
      trace.moduleType.startsWith('javascript');
    if (!ask || !hasOnlyDefault || exports.empty.length > 0) return [];
    const { text, location } = ask;
    return {
      severity: 'warning',
      location,
      loaderIndex: trace.loaders.length > 0 ? 0 : undefined,
      problem: `${baseName(location.file)} takes require() of ${baseName(trace.resourcePath)} for its value, but that is an ES module: it gets { default: … }, which prints as [object Module].`,
      fix: 'Add .default to the call, or use import.',
      suggestions: [replaceAt('Add .default to the call', location, text, `${text}.default`)],
      evidence: [`The importer has: ${firstLine(text)}`, 'The module exports only its default'],
    };
  },
};
