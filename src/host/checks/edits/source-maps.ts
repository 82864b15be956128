import { baseName } from '../../../model/format';
import { knownLoader } from '../../../model/loaders';
import type { Advice } from '../../../model/suggestion';
import type { Loader, Trace } from '../../../model/trace';
import { loaderSteps } from '../check';
import { setOption } from './changes';

/** For a compiler that gives a map only if its settings ask for one. Its own settings file goes before the loader's options. */
export function turnOnSourceMaps(loader: Loader, trace: Trace, root: Trace): Advice {
  const { path = [], value = true } = knownLoader(loader.name).toGiveSourceMap ?? {};
  const fix = 'Set "sourceMap" to true in tsconfig.json.';
  const [file] = loaderSteps(trace)
    .filter((it) => it.loader === loader)
    .flatMap(({ step }) => step.settings?.found ?? [])
    .filter((it) => /[jt]sconfig[^\\/]*\.json$/.test(it));
  return {
    fix,
    suggestions: [
      file !== undefined && {
        title: `Set ${path.join('.')} to true in ${baseName(file)}`,
        changes: [{ type: 'set-in-file', file, path, value }],
      },
      setOption(root, loader, path, value),
    ],
  };
}
