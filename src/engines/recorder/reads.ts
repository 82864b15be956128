import fs from 'node:fs';
import path from 'node:path';
import type { SettingsLookups, UndeclaredRead } from '../../model/evidence';
import type { SourceLocation } from '../../model/failure';
import { installedPackageOf, isInstalled } from '../../model/format';
import { asList, asString, isFunction } from '../../model/guards';
import type { DiskRead } from '../../model/protocol';
import { isSettingsFile, settingsToolOf } from '../../model/settings';
import type { Step } from '../../model/trace';
import { isFile } from '../../source/files';
import { readManifest } from '../../source/manifest';
import { isInside } from '../../source/paths';
import { callers, framesOf } from './capture';
import type { RunnerContext } from './watch-calls';

const MOST_LOOKUPS = 300;
const MOST_UNDECLARED = 20;
/**
 * The settings files that each loader has asked for. Many ask once and remember, and the process
 * ends when one of those files changes, so what an earlier call learned holds for later ones.
 */
const lookups = new Map<string, Set<string>>();

export function noteLookup(loader: string, file: string): void {
  if (isInstalled(file) || !(isSettingsFile(file) || isManifest(file))) return;
  lookups.set(loader, (lookups.get(loader) ?? new Set<string>()).add(file));
}

const isManifest = (file: string) => path.basename(file) === 'package.json';

/** What one call of a loader reads from the disk. */
export class StepReads {
  private readonly asked = new Set<string>();
  private readonly contents = new Map<string, SourceLocation[]>();

  constructor(private readonly loader: string) {}

  note(file: string, how: DiskRead['how']): void {
    if (isInstalled(file)) return;
    noteLookup(this.loader, file);
    this.asked.add(file);
    const isContent = how === 'read' && !isManifest(file) && !settingsToolOf(file);
    if (isContent && !this.contents.has(file) && this.contents.size < MOST_LOOKUPS) {
      this.contents.set(file, framesOf(callers()));
    }
  }

  settingsFor(resource: string): SettingsLookups | undefined {
    const askedAbout = new Set([...this.asked].map(settingsToolOf));
    const isRemembered = (file: string) =>
      isInside(path.dirname(file), resource) &&
      (isManifest(file) || !askedAbout.has(settingsToolOf(file)));
    const files = [...(lookups.get(this.loader) ?? [])].filter(
      (it) => it !== resource && (this.asked.has(it) || isRemembered(it)),
    );
    const keysIn = (file: string) => Object.keys(readManifest(path.dirname(file))?.fields ?? {});
    const wanted = files.flatMap((it) => settingsToolOf(it)?.manifestKey ?? []);
    const held = new Map(
      files
        .filter((it) => wanted.length > 0 && isManifest(it))
        .map((it) => [it, keysIn(it).filter((key) => wanted.includes(key))]),
    );
    const found = files.filter((it) => (isManifest(it) ? held.get(it)?.length : isFile(it)));
    const answered = [...held.values()].flat();
    const missing = files.filter(
      (it) =>
        !isManifest(it) &&
        !found.includes(it) &&
        !answered.includes(settingsToolOf(it)?.manifestKey ?? ''),
    );
    return found.length + missing.length > 0
      ? { found, missing: missing.slice(0, MOST_LOOKUPS) }
      : undefined;
  }

  undeclared(context: RunnerContext, step: Step): UndeclaredRead[] | undefined {
    if (this.contents.size === 0) return undefined;
    const declared = (...methods: string[]) =>
      methods.flatMap((name) => {
        const list = context[name];
        return isFunction(list) ? asList(list()).map(String) : [];
      });
    const files = new Set([
      asString(context.resourcePath),
      ...step.dependencies,
      ...declared('getDependencies', 'getMissingDependencies'),
    ]);
    const folders = declared('getContextDependencies');
    const reads = [...this.contents]
      .filter(([file]) => !files.has(file) && !folders.some((it) => isInside(it, file)))
      .filter(([file]) => fs.existsSync(file) && !(file in require.cache))
      .map(([file, frames]) => ({
        frames,
        read: {
          path: file,
          isFolder: !isFile(file),
          site: frames.find((it) => it.file === this.loader),
        },
      }))
      .filter(({ read, frames }) => this.isOwnDoing(read, frames))
      .map(({ read }) => read);
    return reads.length > 0 ? reads.slice(0, MOST_UNDECLARED) : undefined;
  }

  /** An installed loader's compiler reads much that no output depends on, as TypeScript does. */
  private isOwnDoing({ path: file, isFolder, site }: UndeclaredRead, frames: SourceLocation[]) {
    const home = installedPackageOf(this.loader)?.name;
    if (home === undefined) return site !== undefined || !/\.[cm]?[jt]s$/.test(file);
    const way = frames.slice(
      0,
      Math.max(
        0,
        frames.findIndex((it) => it === site),
      ),
    );
    const isHelper = ({ file: caller }: SourceLocation) =>
      /glob|scurry|^(graceful-fs|fs-extra|fdir|@nodelib\/.*)$/.test(
        installedPackageOf(caller)?.name ?? '',
      );
    return isFolder && site !== undefined && home.endsWith('loader') && way.every(isHelper);
  }
}
