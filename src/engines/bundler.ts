import { FailureError } from '../model/failure';
import type { EngineInfo } from '../model/trace';
import type { Engine, LoadedProject } from './engine';

/**
 * The project's own copy of a bundler. The worker knows a bundler only through this and `Engine`,
 * so these two are all that another one has to implement.
 */
export interface Bundler {
  readonly info: EngineInfo;
  /** The newest release that the tests run on, as `major.minor`. */
  readonly newestTested: string;
  /** Makes the engine for one of the project's configs. */
  createEngine(loaded: LoadedProject): Engine;
}

/** One line for a bundler that is newer than the tests know, and otherwise none. */
export function untestedVersionNotices({ info, newestTested }: Bundler): string[] {
  const [major = 0, minor = 0] = info.version.split('.').map(Number);
  const [testedMajor = 0, testedMinor = 0] = newestTested.split('.').map(Number);
  const isNewer = major === testedMajor ? minor > testedMinor : major > testedMajor;
  return isNewer
    ? [
        `${info.name} ${info.version} is newer than ${newestTested}, the newest that Loader Chain is tested with.`,
      ]
    : [];
}

/**
 * Refuses a bundler that lacks private API which we rely on. `members` are paths into `owner`, such
 * as `hooks.make`, and `ownerName` is what the bundler calls it.
 */
export function requireApi(
  { name, version }: EngineInfo,
  ownerName: string,
  owner: unknown,
  members: readonly string[],
): void {
  const missing = members.filter((member) => readPath(owner, member) === undefined);
  if (missing.length === 0) return;
  throw new FailureError({
    kind: 'unsupported',
    code: 'missing-api',
    message: `Loader Chain cannot work with ${name} ${version}, which lacks API that it relies on: ${missing.map((member) => `${ownerName}.${member}`).join(', ')}.`,
    hint: `Update Loader Chain, or use an earlier version of ${name}.`,
  });
}

function readPath(owner: unknown, path: string): unknown {
  try {
    return path.split('.').reduce((value, key) => (value as Record<string, unknown>)[key], owner);
  } catch {
    // A part of the path is missing, or a lazy export has failed to load its file.
    return undefined;
  }
}
