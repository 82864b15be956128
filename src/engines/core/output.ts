// What a compilation has done so far, and the files that it has made.
import path from 'node:path';
import type { BuildResult, Progress } from '../../model/build-report';
import { asRecord, asString } from '../../model/guards';
import { splitResource } from '../../model/request';
import type { OutputFile } from '../shipped';
import { LAST, type Compilation, type Compiler, type TapEntry } from './api';

export function reportProgress(
  { hooks }: Compilation,
  counts: { started: number; built: number },
  report: (progress: Progress) => void,
): void {
  hooks.buildModule.tap(LAST, () => counts.started++);
  hooks.succeedModule.tap(LAST, () => {
    const { started } = counts;
    const built = ++counts.built;
    report({ fraction: (0.8 * built) / (started + 10), message: `${built} of ${started} modules` });
  });
}

export function assetsOf(compilation: Compilation): BuildResult['assets'] {
  const folder = compilation.getPath(compilation.compiler.outputPath, {});
  return Object.entries(compilation.assets).map(([name, source]) => ({
    name,
    path: path.join(folder, name.replace(/[?#].*/, '')),
    size: source.size(),
  }));
}

export function outputFilesOf(compilation: Compilation): OutputFile[] {
  const folder = compilation.compiler.outputPath;
  return Object.entries(compilation.assets).map(([name, source]) => {
    const from = asString(compilation.getAsset?.(name)?.info.sourceFilename);
    return {
      name,
      from: from && path.resolve(compilation.compiler.context, splitResource(from).path),
      folder,
      read: () => source.source(),
    };
  });
}

/** Whether `splitChunks` may move an entry's own modules to a file of another name. */
export function splitsEntries({ options }: Compiler): boolean {
  const splitChunks = asRecord(asRecord(options.optimization).splitChunks);
  return [splitChunks, ...Object.values(asRecord(splitChunks.cacheGroups))].some(
    (it) => (asRecord(it).chunks ?? 'async') !== 'async',
  );
}

/** Minifying and source maps change no module, and are most of a production build's time. */
export function skipMinimizers({ hooks }: Compilation): void {
  const { processAssets, optimizeChunkAssets } = hooks;
  const hook = processAssets ?? optimizeChunkAssets;
  const isMinimizer = ({ name }: TapEntry) => /terser|uglify|minimi[sz]|minif|devtool/i.test(name);
  hooks.seal.tap(LAST, () => {
    if (hook) hook.taps = hook.taps.filter((it) => !isMinimizer(it));
  });
}
