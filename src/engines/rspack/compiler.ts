import os from 'node:os';
import path from 'node:path';
import { asList, asRecord } from '../../model/guards';
import { knownLoader } from '../../model/loaders';
import { isBuiltin } from '../../model/request';
import { LAST, type TapEntry } from '../core/api';
import { changeSetting } from '../core/changed-settings';
import { muteEagerPlugins } from '../core/muted-plugins';
import { ownerOf, removeTaps, trackOwners, type SkippedTaps } from '../core/plugin-taps';
import { interleave } from '../core/plugins';
import { RuleAuthors } from '../core/rule-authors';
import { setRunningPlugin } from '../core/running-plugin';
import { skipThreadPool } from '../input-files';
import type { Rule } from '../rules/rule';
import { usesOf } from '../rules/use';
import { writtenRules } from '../rules/written';
import type { Compiler, Rspack } from './api';
import { switchOffOptimizations } from './single-module';

/** A compiler that the project's command has made, and what its plugins did to the rules. */
export interface CaughtCompiler {
  compiler: Compiler;
  authors: RuleAuthors;
  /** The plugins that brought a rule, and so may prepare its loader as a build starts. */
  wanted: Set<unknown>;
  /** `optimization.sideEffects`, before an inspection switched it off. */
  skipsUnused?: unknown;
  /** It optimizes as the project's build does, so it is of no use for a bundle of one module. */
  isForCheck?: boolean;
}

/** Native plugins that print, serve, or go past Node's `fs`. */
const UNSAFE_PLUGINS = /^(Copy|Progress|LazyCompilation|Rsdoctor|LibManifest)/;
/** Native plugins that work on the whole bundle, and may fail it. */
const OUTPUT_PLUGINS = /^(Html|Subresource|SizeLimits|Circular)|Minimizer/;

/** Calls `listener` with each compiler that is no child, before its plugins are applied. Returns what ends that. */
export function onNewCompiler(rspack: Rspack, listener: (compiler: Compiler) => void): () => void {
  // Only prototypes can be patched, and this is the first plugin of every compiler.
  const { prototype } = rspack.node.NodeEnvironmentPlugin;
  const { apply } = prototype;
  prototype.apply = function (compiler) {
    apply.call(this, compiler);
    if (!compiler.isChild()) listener(compiler);
  };
  return () => (prototype.apply = apply);
}

/** To be called before the compiler's plugins are applied. */
export function followPlugins(compiler: Compiler, isInspection: boolean): CaughtCompiler {
  const { options } = compiler;
  const caught = { compiler, authors: new RuleAuthors(options), wanted: new Set<unknown>() };
  const plugins = asList(options.plugins);
  options.plugins = interleave(
    isInspection ? muteEagerPlugins(plugins) : plugins,
    (_, it, next) => {
      if (it && caught.authors.review(compiler, it)) caught.wanted.add(it);
      if (isInspection) setRunningPlugin(next);
    },
  );
  return caught;
}

/** Rspack numbers and tries its rules as webpack 5 does. */
export function rulesInUse({ compiler, authors }: CaughtCompiler): Rule[] {
  return authors.compile(compiler, 5);
}

/**
 * The project's compiler, less all that would write or cache. Its plugins are yet to be applied.
 * `guard` runs what we do later inside the project's command, which would report our error as its own.
 */
export function holdCompiler(
  compiler: Compiler,
  version: string,
  isForCheck = false,
  guard = (work: () => void) => work(),
): CaughtCompiler {
  const { options, hooks } = compiler;
  skipThreadPool(compiler.inputFileSystem);
  trackOwners(hooks.make);
  const caught = { ...followPlugins(compiler, true), isForCheck };
  const adjust = () => {
    const { experiments, optimization } = options;
    caught.skipsUnused = optimization.sideEffects;
    for (const name of ['cache', 'bail']) changeSetting(options, name, false);
    // Nothing that one compilation has read or made may reach the next.
    if (parseInt(version) > 1) options.incremental = false;
    else Object.assign(experiments, { incremental: false, cache: false });
    // Native reads would miss unsaved text, and all else that only our view of the disk has.
    experiments.useInputFileSystem = [/./];
    if (!isForCheck) switchOffOptimizations(compiler);
    // Each compilation is given its own entries.
    hooks.entryOption.tap('LoaderChain', () => true);
  };
  hooks.afterEnvironment.tap(LAST, () => guard(adjust));
  return caught;
}

/** To be called once the command has set the compiler up. Gives the taps that a build would start with. */
export function removeBuildTaps({ compiler, wanted, isForCheck }: CaughtCompiler): SkippedTaps {
  const isWanted = (tap: TapEntry) => wanted.has(ownerOf(tap));
  const { beforeRun, run, make, finishMake, afterCompile, shouldEmit } = compiler.hooks;
  for (const hook of isForCheck ? [shouldEmit] : [finishMake, afterCompile, shouldEmit]) {
    hook.taps = [];
  }
  shouldEmit.tap(LAST, () => false);
  const natives = compiler.__internal__builtinPlugins;
  const isKept = ({ name }: { name: string }) =>
    !UNSAFE_PLUGINS.test(name) && (isForCheck === true || !OUTPUT_PLUGINS.test(name));
  natives.splice(0, Infinity, ...natives.filter(isKept));
  divertSwcCache(compiler);
  return {
    run: [...removeTaps(beforeRun, isWanted), ...removeTaps(run, isWanted)],
    make: removeTaps(make, isWanted),
  };
}

/** SWC compiles its plugins into a folder of the project, in native code. */
function divertSwcCache({ options }: Compiler): void {
  const uses = writtenRules(options).flatMap(({ written }) => usesOf(written, ''));
  for (const use of uses.filter(
    ({ loader }) => isBuiltin(loader) && knownLoader(loader).compiler === 'SWC',
  )) {
    const experimental = asRecord(asRecord(asRecord(use.options).jsc).experimental);
    if (asList(experimental.plugins).length > 0) {
      experimental.cacheRoot = path.join(os.tmpdir(), 'swc');
    }
  }
}
