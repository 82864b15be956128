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
import { noteScript } from './loader-files';
import type { RunnerContext } from './watch-calls';

const MAX_LOOKUPS = 300;
const MAX_UNDECLARED = 20;
/**
 * The settings files that each loader has looked for. Many look once and cache the result. That
 * stays true for their later calls, since the worker is replaced when such a file changes.
 */
const lookupsByLoader = new Map<string, Set<string>>();

export function noteLookup(loader: string, file: string): void {
  noteScript(loader, file);
  if (isInstalled(file) || !(isSettingsFile(file) || isManifest(file))) return;
  const files = lookupsByLoader.get(loader) ?? new Set<string>();
  files.add(file);
  lookupsByLoader.set(loader, files);
}

const isManifest = (file: string) => path.basename(file) === 'package.json';

/** What one call of a loader reads from the disk. */
export class StepReads {
  private readonly touchedFiles = new Set<string>();
  private readonly stacksByReadFile = new Map<string, SourceLocation[]>();

  constructor(private readonly loader: string) {}

  note(file: string, how: DiskRead['how']): void {
    if (isInstalled(file)) return;
    noteLookup(this.loader, file);
    this.touchedFiles.add(file);
    const isContent = how === 'read' && !isManifest(file) && !settingsToolOf(file);
    if (isContent && !this.stacksByReadFile.has(file) && this.stacksByReadFile.size < MAX_LOOKUPS) {
      this.stacksByReadFile.set(file, framesOf(callers()));
    }
  }

  /** The settings files, such as `.babelrc`, that the loader found or missed for this module. */
  settingsFor(resource: string): SettingsLookups | undefined {
    const toolsAskedNow = new Set([...this.touchedFiles].map(settingsToolOf));
    const lookups = [...(lookupsByLoader.get(this.loader) ?? [])];
    const folders = new Set(lookups.map((it) => path.dirname(it)));
    const foldersAbove = [...folders].filter((it) => isInside(it, resource));
    const holdsFromEarlierCall = (file: string) =>
      foldersAbove.includes(path.dirname(file)) &&
      (isManifest(file) || !toolsAskedNow.has(settingsToolOf(file)));
    const files = lookups.filter(
      (it) => it !== resource && (this.touchedFiles.has(it) || holdsFromEarlierCall(it)),
    );
    const keysIn = (file: string) => Object.keys(readManifest(path.dirname(file))?.fields ?? {});
    // A package.json counts only if it has the key of one of these tools, such as `babel`.
    const manifestKeys = files.flatMap((it) => settingsToolOf(it)?.manifestKey ?? []);
    const keysByManifest = new Map(
      files
        .filter((it) => manifestKeys.length > 0 && isManifest(it))
        .map((it) => [it, keysIn(it).filter((key) => manifestKeys.includes(key))]),
    );
    const found = files.filter((it) =>
      isManifest(it) ? keysByManifest.get(it)?.length : isFile(it),
    );
    const presentKeys = [...keysByManifest.values()].flat();
    const missing = files.filter(
      (it) =>
        !isManifest(it) &&
        !found.includes(it) &&
        !presentKeys.includes(settingsToolOf(it)?.manifestKey ?? ''),
    );
    return found.length + missing.length > 0
      ? { found, missing: missing.slice(0, MAX_LOOKUPS) }
      : undefined;
  }

  /** What the loader read without calling `addDependency`, so that watch mode would miss it. */
  undeclared(context: RunnerContext, step: Step): UndeclaredRead[] | undefined {
    if (this.stacksByReadFile.size === 0) return undefined;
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
    const reads = [...this.stacksByReadFile]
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
      .filter(({ read, frames }) => this.isOwnRead(read, frames))
      .map(({ read }) => read);
    return reads.length > 0 ? reads.slice(0, MAX_UNDECLARED) : undefined;
  }

  /** False for a read by the loader's compiler: TypeScript reads much that no output depends on. */
  private isOwnRead({ path: file, isFolder, site }: UndeclaredRead, frames: SourceLocation[]) {
    const packageName = installedPackageOf(this.loader)?.name;
    if (packageName === undefined) return site !== undefined || !/\.[cm]?[jt]s$/.test(file);
    const siteDepth = frames.findIndex((it) => it === site);
    const helpers = frames.slice(0, Math.max(0, siteDepth));
    const isFileHelper = ({ file: caller }: SourceLocation) =>
      /glob|scurry|^(graceful-fs|fs-extra|fdir|@nodelib\/.*)$/.test(
        installedPackageOf(caller)?.name ?? '',
      );
    return (
      isFolder &&
      site !== undefined &&
      packageName.endsWith('loader') &&
      helpers.every(isFileHelper)
    );
  }
}
