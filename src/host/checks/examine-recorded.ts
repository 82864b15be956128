// Runs every check on a module of a whole build's record, as `examine` does on an inspection.
import type { Importer } from '../../model/build-report';
import type { Trace } from '../../model/trace';
import { locateRequest } from '../../source/request-position';
import type { ProjectDisk } from './disk';
import { gatherFacts, linkageWithIssuer } from './examine';
import { diagnose, diagnoseImport } from './index';

/** The module's trace as each of its importers gets it, with the findings of that import. */
export function examineRecorded(
  module: Trace,
  importers: Importer[],
  disk: ProjectDisk,
): { importer: Importer; trace: Trace }[] {
  const [first, ...others] = importers;
  if (!first) return [];
  const imported = asImported(module, first, disk);
  gatherFacts(imported, disk);
  const { findings, children } = diagnose(imported);
  Object.assign(imported, { findings, children });
  return [
    { importer: first, trace: imported },
    ...others.map((importer) => {
      const trace = asImported(imported, importer, disk);
      trace.findings = diagnoseImport(trace, findings);
      return { importer, trace };
    }),
  ];
}

function asImported(
  module: Trace,
  { request, issuer, compiler }: Importer,
  disk: ProjectDisk,
): Trace {
  const trace = { ...module, rawRequest: request, issuer };
  if (compiler !== undefined && issuer === undefined) {
    trace.evidence = { ...trace.evidence, isLoadedByPlugin: true };
  }
  // Both need the importer's text, and most imports within packages never use them.
  defineLazily(trace, 'linkage', () => linkageWithIssuer(trace, disk));
  defineLazily(trace, 'location', () =>
    issuer === undefined ? undefined : locateRequest(issuer, request, disk.textAt(issuer)),
  );
  return trace;
}

/** The property is not enumerable, so that copying the trace does not compute it. */
function defineLazily<Key extends keyof Trace>(
  trace: Trace,
  key: Key,
  make: () => Trace[Key],
): void {
  let made: { value: Trace[Key] } | undefined;
  Object.defineProperty(trace, key, { get: () => (made ??= { value: make() }).value });
}
