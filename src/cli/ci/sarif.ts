// SARIF 2.1.0, which code scanning services take.
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type * as Sarif from 'sarif';
import { version } from '../../../package.json';
import type { CheckReport } from '../../model/check-report';
import { rootOf } from '../../model/coverage';
import type { SourceLocation } from '../../model/failure';
import { isInstalled } from '../../model/format';
import { toSafeJson } from '../terminal';
import { annotationsOf, hasFinished, type Annotation } from './annotations';
import { pathInRepository } from './repository';

const SCHEMA =
  'https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json';
const ROOT_ID = '%SRCROOT%';
const LEVELS = { error: 'error', warning: 'warning', notice: 'note' } as const;

export function formatSarif(report: CheckReport, root: string): string {
  const annotations = annotationsOf(report, root);
  const rules = [...new Set(annotations.flatMap(({ rule }) => rule ?? []))];
  const results = annotations.flatMap(({ rule, ...it }): Sarif.Result[] => {
    if (!rule) return [];
    // GitHub refuses a whole log if one result has no place.
    const location = it.location ?? { file: fileOfBuild(report, root) };
    return [{ ruleId: rule, ruleIndex: rules.indexOf(rule), ...entry({ ...it, location }, root) }];
  });
  const invocation: Sarif.Invocation = {
    executionSuccessful: hasFinished(report),
    toolExecutionNotifications: annotations.filter((it) => !it.rule).map((it) => entry(it, root)),
  };
  const log: Sarif.Log = {
    $schema: SCHEMA,
    version: '2.1.0',
    runs: [
      {
        tool: { driver: { name: 'Loader Chain', version, rules: rules.map(describeRule) } },
        originalUriBaseIds: { [ROOT_ID]: { uri: pathToFileURL(path.join(root, path.sep)).href } },
        columnKind: 'utf16CodeUnits',
        invocations: [invocation],
        results,
      },
    ],
  };
  // If this is printed into a workflow's log, `##[` would start a command.
  return `${toSafeJson(log).replaceAll('##[', '##\\u005b')}\n`;
}

function entry({ level, message, location, related }: Annotation, root: string) {
  return {
    level: LEVELS[level],
    message: { text: message },
    locations: location && [placeOf(location, root)],
    relatedLocations: related && [
      { id: 1, ...placeOf(related.location, root), message: { text: related.role } },
    ],
  };
}

function placeOf({ file, line, column }: SourceLocation, root: string): Sarif.Location {
  const relative = pathInRepository(root, file);
  const artifactLocation = relative
    ? { uri: relative.split('/').map(encodeURIComponent).join('/'), uriBaseId: ROOT_ID }
    : { uri: pathToFileURL(file).href.replace(/[[\]^|]/g, encodeURIComponent) };
  const region = line ? { startLine: line, ...(column && { startColumn: column }) } : undefined;
  return { physicalLocation: { artifactLocation, region } };
}

/** The file that stands for the whole build. */
function fileOfBuild(report: CheckReport, root: string): string {
  const config = report.workspaceRoot === undefined ? report.setup?.config : undefined;
  if (config !== undefined && !isInstalled(config)) return config;
  return path.join(rootOf(report) ?? root, 'package.json');
}

function describeRule(id: NonNullable<Annotation['rule']>): Sarif.ReportingDescriptor {
  if (id === 'build-error' || id === 'build-warning') {
    const text = `${id === 'build-error' ? 'An error' : 'A warning'} of the build`;
    return { id, shortDescription: { text }, help: { text: `${text}, in its own words.` } };
  }
  return {
    id,
    shortDescription: { text: `The finding ${id}` },
    help: { text: `See docs/findings.md#${id} in the package of Loader Chain.` },
  };
}
