import { baseName, inRunOrder, listed } from '../../../model/format';
import { hasRole, knownFamily, type LoaderRole } from '../../../model/loaders';
import type { Loader, Trace } from '../../../model/trace';
import type { Check } from '../check';
import { setOption } from '../edits/changes';
import { extensionOf } from '../facts/languages';

const NOT_NEEDED_BY_IMPORTS: LoaderRole[] = [
  'runs-rest-in-thread',
  'caches-rest',
  'rebases-urls',
  'reads-source-maps',
];

export const importSkipsLoader: Check = {
  code: 'import-skips-loader',
  stage: 'module',
  symptomOf: ['duplicate-loader', 'setting-needed', 'wrong-input'],
  detect(trace, root) {
    const index = trace.loaders.findIndex((it) => hasRole(it, 'makes-css-module'));
    const cssLoader = trace.loaders[index];
    if (!cssLoader) return [];

    const earlier = trace.loaders.slice(index + 1);
    const skips = trace.children
      .filter(({ via, resourcePath }) => via === 'import' && resourcePath !== '')
      .map((child) => ({ child, skipped: earlier.filter((loader) => isMissedBy(child, loader)) }))
      .filter(({ skipped }) => skipped.length > 0);
    if (skips.length === 0) return [];

    const skipped = earlier.filter((loader) => skips.some((it) => it.skipped.includes(loader)));
    const needed = Math.max(...skipped.map((loader) => earlier.indexOf(loader))) + 1;
    const files = skips.map(({ child }) => baseName(child.resourcePath));
    const chainOf = ({ loaders }: Trace) => inRunOrder(loaders.map(({ name }) => name));
    return {
      severity: trace.error ? 'error' : 'warning',
      loaderIndex: index,
      problem: `${listed(files.slice(0, 5))} ${files.length > 1 ? 'are' : 'is'} requested by @import without ${listed(skipped.map(({ name }) => name))}.`,
      fix: `Set ${cssLoader.name}'s importLoaders to ${needed}.`,
      suggestions: [setOption(root, cssLoader, ['importLoaders'], needed)],
      evidence: [trace, ...skips.slice(0, 5).map(({ child }) => child)].map(
        (it) => `${baseName(it.resourcePath)} goes through ${chainOf(it)}`,
      ),
    };
  },
};

function isMissedBy(child: Trace, loader: Loader): boolean {
  if (child.loaders.some(({ path }) => path === loader.path)) return false;
  const { role, requestsBlocks, extensions } = knownFamily(loader.name);
  if (requestsBlocks || (role && NOT_NEEDED_BY_IMPORTS.includes(role))) return false;
  // Plain CSS has no need of the compiler for another language.
  return extensions === undefined || extensions.includes(extensionOf(child));
}
