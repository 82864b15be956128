// The members of Rspack that the engine relies on, and that Rspack does not promise to keep.
import { FailureError } from '../../model/failure';
import type { EngineInfo } from '../../model/trace';
import { requireApi } from '../bundler';
import { COMPILER_API } from '../core/private-api';
import type { Compiler, Rspack } from './api';

export const infoOf = ({ rspackVersion }: Rspack): EngineInfo => ({
  name: 'rspack',
  version: rspackVersion,
  reason: "the project's command starts it",
});

/** The oldest that reads modules through Node's `fs`, and so sees unsaved text and edits on trial. */
const OLDEST = [1, 4] as const;

function requireVersion({ rspackVersion }: Rspack): void {
  const [major = 0, minor = 0] = rspackVersion.split('.').map(Number);
  if (major === OLDEST[0] ? minor >= OLDEST[1] : major > OLDEST[0]) return;
  throw new FailureError({
    kind: 'unsupported',
    code: 'bundler-too-old',
    message: `Loader Chain needs Rspack ${OLDEST.join('.')} or later, and this project has ${rspackVersion}.`,
    hint: `Update Rspack. Rsbuild brings its own, so update that to ${OLDEST.join('.')} or later.`,
  });
}

export function probeRspack(rspack: Rspack): void {
  requireVersion(rspack);
  requireApi(infoOf(rspack), 'rspack', rspack, [
    'node.NodeEnvironmentPlugin.prototype.apply',
    'EntryOptionPlugin.applyEntryOption',
    'NormalModule.getCompilationHooks',
  ]);
}

export function probeCompiler(rspack: Rspack, compiler: Compiler): void {
  requireApi(infoOf(rspack), 'Compiler', compiler, [
    ...COMPILER_API,
    'resolverFactory.get',
    '__internal__builtinPlugins',
    '__internal__ruleSet.references',
  ]);
}
