import fs from 'node:fs';
import { getDotPath, safeParse } from 'valibot';
import { FailureError } from '../../model/failure';
import { formatSize } from '../../model/format';
import { asRecord } from '../../model/guards';
import { LIMITS } from '../../model/limits';
import { allTraces, type Trace } from '../../model/trace';
import { decode } from '../../source/edits/apply';
import { isFile } from '../../source/files';
import { TRACE } from './trace-schema';

function cannotOpen(name: string, why: string): FailureError {
  return new FailureError({
    kind: 'usage',
    message: `${name} cannot be opened as a trace: ${why}.`,
    hint: "A trace comes from the panel's export as JSON, or from loader-chain inspect --json.",
  });
}

export function readSavedTrace(file: string): Trace {
  if (!isFile(file)) throw cannotOpen(file, 'there is no such file');
  if (fs.statSync(file).size > LIMITS.savedTrace) {
    throw cannotOpen(file, `it is larger than ${formatSize(LIMITS.savedTrace)}`);
  }
  // PowerShell's `>` writes UTF-16.
  return parseSavedTrace(decode(fs.readFileSync(file)).text, file);
}

/** Checks every field and size, since the text may come from anyone's bug report. */
export function parseSavedTrace(text: string, name: string): Trace {
  if (text.length > LIMITS.savedTrace) {
    throw cannotOpen(name, `it is larger than ${formatSize(LIMITS.savedTrace)}`);
  }
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw cannotOpen(name, 'it is not JSON, or is incomplete');
  }
  const { formatVersion, rawRequest } = asRecord(value);
  if (typeof formatVersion === 'number' && formatVersion > 1) {
    throw cannotOpen(name, `it has the format ${formatVersion}, which needs a newer Loader Chain`);
  }
  // The reports of the other commands have a `formatVersion` too.
  if (formatVersion === undefined || rawRequest === undefined) {
    throw cannotOpen(name, 'it is JSON, but not in that format');
  }
  if (isTooDeep(value)) {
    throw cannotOpen(name, `it is nested more than ${LIMITS.savedDepth} levels deep`);
  }

  const { success, output, issues } = safeParse(TRACE, value, { abortEarly: true });
  if (!success) {
    const place = getDotPath(issues[0])?.slice(0, 200) ?? 'its top';
    throw cannotOpen(name, `it is damaged at ${place}`);
  }
  const traces = allTraces(output);
  if (traces.length > LIMITS.nestedRequests + 1) {
    throw cannotOpen(name, `it has more than ${LIMITS.nestedRequests} nested requests`);
  }
  if (traces.flatMap(({ steps }) => steps).length > LIMITS.savedSteps) {
    throw cannotOpen(name, `it has more than ${LIMITS.savedSteps} steps`);
  }
  if (traces.some(({ steps, loaders }) => steps.some((it) => it.loaderIndex >= loaders.length))) {
    throw cannotOpen(name, 'a step names a loader that it does not have');
  }
  return output;
}

function isTooDeep(value: unknown): boolean {
  let level = [value];
  for (let depth = 0; level.length > 0; depth++) {
    if (depth > LIMITS.savedDepth) return true;
    level = level.flatMap((it): unknown[] =>
      typeof it === 'object' && it !== null ? Object.values(it) : [],
    );
  }
  return false;
}
