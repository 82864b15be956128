// The facts that several checks read. A fact that only one check reads is gathered by that check.
import { textOf } from '../../../model/content';
import type { Evidence } from '../../../model/evidence';
import type { Trace } from '../../../model/trace';
import { asksIn } from '../../../source/asks';
import type { ProjectDisk } from '../disk';
import { findBlamedSetting } from './blamed-setting';
import { linkageOf } from './linkage';
import { findMissingPackage } from './missing-package';
import { packageOf } from './packages';
import { explainUnresolved } from './requests';
import { findUnreadSettings } from './unread-settings';

export function addSharedFacts(trace: Trace, parent: Trace | undefined, disk: ProjectDisk): void {
  for (const loader of trace.loaders) {
    loader.package = disk.once(`package ${loader.path}`, () =>
      packageOf(loader.path, trace.engine),
    );
  }
  if (parent && trace.via === 'block' && trace.issuer !== undefined) {
    const asks = asksIn(trace.issuer, textOf(parent.result)).get(trace.rawRequest);
    trace.linkage = linkageOf(trace, asks, disk);
  }
  const unresolved = unresolvedIn(trace, parent, disk);
  const blamedSetting = findBlamedSetting(trace);
  const unreadSettings = findUnreadSettings(trace, disk);
  trace.evidence = { ...trace.evidence, unresolved, unreadSettings, blamedSetting };
  const missing = findMissingPackage(trace, disk.root);
  trace.evidence.missingPackage = missing;
  if (blamedSetting) blamedSetting.meant = missing?.meant.find((it) => it.isInProject)?.name;
  if (trace.error && unresolved?.writtenAt) {
    // The hint says to check that the file exists, which is no help where it does.
    const exists = unresolved.nearMiss ?? unresolved.fileBeside ?? unresolved.ending;
    const hint = exists ? undefined : trace.error.hint;
    trace.error = { ...trace.error, hint, location: unresolved.writtenAt };
  }
}

function unresolvedIn(
  trace: Trace,
  parent: Trace | undefined,
  disk: ProjectDisk,
): Evidence['unresolved'] {
  const { request } = trace.evidence?.unresolved ?? {};
  const requester = trace.error?.kind === 'import' ? trace : parent;
  const file = requester?.resourcePath ?? trace.issuer;
  if (request === undefined || file === undefined) return trace.evidence?.unresolved;
  const read = requester?.steps.flatMap(({ dependencies }) => dependencies) ?? [];
  const partials = read.filter((it) => /\.(s[ac]ss|less|styl|p?css)$/.test(it));
  return explainUnresolved(request, { file, partials }, trace.error?.message ?? '', disk);
}
