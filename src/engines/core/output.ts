// What a compilation has done so far, and the files that it has made.
import path from 'node:path';
import type { BuildResult, Progress } from '../../model/build-report';
import { asString } from '../../model/guards';
import { splitResource } from '../../model/request';
import type { OutputFile } from '../shipped';
import { LAST, type Compilation } from './api';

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
  return Object.entries(compilation.assets).map(([name, source]) => {
    const from = asString(compilation.getAsset?.(name)?.info.sourceFilename);
    return {
      name,
      from: from && path.resolve(compilation.compiler.context, splitResource(from).path),
      read: () => source.source(),
    };
  });
}
