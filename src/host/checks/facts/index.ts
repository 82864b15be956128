import path from 'node:path';
import { textOf } from '../../../model/content';
import type { Evidence, LoaderPackage } from '../../../model/evidence';
import { LOADER_NAMES } from '../../../model/loaders';
import type { ResolveSettings } from '../../../model/protocol';
import type { Trace } from '../../../model/trace';
import { readText } from '../../../source/files';
import { readManifest, type Manifest } from '../../../source/manifest';
import { saysNoSideEffects } from '../../../source/side-effects';
import { findBlamedSetting } from './blamed-setting';
import { findMisencoded } from './encoding';
import { linkageOf } from './linkage';
import { findLostSheet } from './lost-sheet';
import { findMissingPackage, findMisspeltInConfig } from './missing-package';
import { respelt, type ProjectPaths } from './near-misses';
import { packageOf } from './packages';
import { explainUnresolved } from './requests';
import { findUnreadSettings, findUnusedSettings } from './settings';
import { nearestNames } from './spelling';
import { confirmNodeGlobal, findUnboundName } from './unbound-names';

/**
 * Adds to a finished tree of traces what the disk can tell without running anything. `overlays` are
 * the files, as base64, that the worker saw in place of the saved ones.
 */
export function gatherEvidence(
  root: Trace,
  folder: string,
  overlays: Record<string, string> = {},
  resolve: ResolveSettings = { aliases: [] },
): void {
  const packages = new Map<string, LoaderPackage | undefined>();
  const textAt = (file: string) => {
    const unsaved = overlays[file];
    return unsaved === undefined
      ? (readText(file) ?? '')
      : Buffer.from(unsaved, 'base64')
          .toString()
          .replace(/^\ufeff/, '');
  };

  const visitTrace = (trace: Trace, parent?: Trace) => {
    for (const loader of trace.loaders) {
      if (!packages.has(loader.path)) {
        packages.set(loader.path, packageOf(loader.path, root.engine));
      }
      loader.package = packages.get(loader.path);
    }
    const file = trace.issuer;
    if (file !== undefined && (!parent || trace.via === 'block')) {
      trace.linkage = linkageOf(trace, {
        file,
        text: parent ? textOf(parent.result) : textAt(file),
      });
    }
    const unresolved = unresolvedIn(trace, parent, { root: folder, resolve }, textAt);
    trace.evidence = {
      ...trace.evidence,
      unresolved,
      sideEffectFree: whatSaysNoSideEffects(trace),
      unreadSettings: findUnreadSettings(trace, folder),
      unusedSettings: trace === root ? findUnusedSettings(root, folder) : undefined,
      unbound: findUnboundName(trace, folder),
      nodeGlobal: confirmNodeGlobal(trace, folder),
      lostSheet: findLostSheet(trace, folder),
      misspeltInConfig: findMisspeltInConfig(trace, folder),
      blamedSetting: findBlamedSetting(trace),
      misencoded: findMisencoded(trace, folder, overlays),
    };
    const { missingLoader } = trace.evidence;
    if (missingLoader) {
      const { name, searched } = missingLoader;
      const builtins = LOADER_NAMES.filter((it) => it.startsWith('builtin:') && it !== name);
      missingLoader.nearName = respelt(name, searched[0]) ?? nearestNames([name], builtins)[0];
    }
    const missing = findMissingPackage(trace, folder);
    trace.evidence.missingPackage = missing;
    if (trace.evidence.blamedSetting) {
      trace.evidence.blamedSetting.meant = missing?.meant.find((it) => it.isInProject)?.name;
    }
    if (trace.error && unresolved?.writtenAt) {
      // The hint says to check that the file exists, which is no help where it does.
      const exists = unresolved.nearMiss ?? unresolved.fileBeside ?? unresolved.ending;
      const hint = exists ? undefined : trace.error.hint;
      trace.error = { ...trace.error, hint, location: unresolved.writtenAt };
    }
    for (const child of trace.children) visitTrace(child, trace);
  };
  visitTrace(root);
}

function unresolvedIn(
  trace: Trace,
  parent: Trace | undefined,
  project: ProjectPaths,
  textAt: (file: string) => string,
): Evidence['unresolved'] {
  const { request } = trace.evidence?.unresolved ?? {};
  const requester = trace.error?.kind === 'import' ? trace : parent;
  const file = requester?.resourcePath ?? trace.issuer;
  if (request === undefined || file === undefined) return trace.evidence?.unresolved;
  const read = requester?.steps.flatMap(({ dependencies }) => dependencies) ?? [];
  const sheets = read.filter((it) => /\.(s[ac]ss|less|styl|p?css)$/.test(it));
  return explainUnresolved(
    request,
    { file, partials: sheets, textAt },
    trace.error?.message ?? '',
    project,
  );
}

function whatSaysNoSideEffects({
  rules,
  evidence,
  resourcePath,
}: Trace): Evidence['sideEffectFree'] {
  const rule = rules.findLast(
    (it) => /^(matched|dropped)$/.test(it.outcome) && it.sideEffects !== undefined,
  );
  if (rule) return rule.sideEffects ? undefined : { rule: rule.path };
  const manifest = evidence?.packageJson?.path;
  return manifest !== undefined &&
    isFreeByManifest(resourcePath, readManifest(path.dirname(manifest)))
    ? { manifest }
    : undefined;
}

export function isFreeByManifest(file: string, manifest: Manifest | undefined): boolean {
  return (
    manifest !== undefined &&
    saysNoSideEffects(manifest.fields.sideEffects, path.relative(path.dirname(manifest.path), file))
  );
}
