// Tells whether a name that the user gave to `--step` means a loader.
import { knownLoader } from '../model/loaders';
import { allTraces, type Loader, type Trace } from '../model/trace';

/** By any spelling that a config has: a package, a path, an alias, or `MiniCssExtractPlugin.loader`. */
export function namesLoader(wanted: string, loader: Loader, root: Trace): boolean {
  const { plugin } = knownLoader(loader.name);
  if (plugin && wanted.endsWith(`${plugin.name}.loader`)) return true;
  const spellings = [loader.path, loader.name, ...namesInRule(loader, root)];
  return spellings.some((it) => `/${stemOf(it)}`.endsWith(`/${stemOf(wanted)}`));
}

/** A request for a loader may have options, and may leave out the extension or the index file. */
function stemOf(request: string): string {
  return request
    .replaceAll('\\', '/')
    .replace(/\?.*/, '')
    .replace(/^(\.{0,2}\/)+|(\/index)?\.[cm]?[jt]s$/g, '')
    .toLowerCase();
}

/** A rule lists its loaders in the order that the chain has them, which is all that links an alias to its file. */
function namesInRule({ rule, path }: Loader, root: Trace): string[] {
  return allTraces(root).flatMap(({ rules, loaders }) => {
    const written = rules.find((it) => it.path === rule)?.loaders ?? [];
    const ofRule = loaders.filter((it) => it.rule === rule);
    return written.length === ofRule.length
      ? written.filter((_, index) => ofRule[index]?.path === path)
      : [];
  });
}
