// The files of a project's set-up that differ from a revision: configs, settings, its own loaders and its scripts.
import fs from 'node:fs';
import path from 'node:path';
import { baseName, isInstalled } from '../../../model/format';
import type { Overlays } from '../../../model/job';
import { isSettingsFile } from '../../../model/settings';
import { isFile, readText, withFilesAs } from '../../../source/files';
import { withLocalImports } from '../../../source/local-imports';
import { changedSince, contentsAt, type Revision } from '../../project/git';
import { hunksOf, withoutHunks, type Hunk } from './hunks';

const LOCKFILE =
  /^(package-lock\.json|npm-shrinkwrap\.json|yarn\.lock|pnpm-lock\.yaml|bun\.lockb?)$/;
/**
 * A file with such an extension is part of the set-up only if it is a config or a loader, or is
 * imported by one.
 */
const SOURCE =
  /\.([cm]?[jt]sx?|vue|svelte|p?css|s[ac]ss|less|styl|html?|mdx?|map|png|jpe?g|gif|svg|webp|avif|ico|woff2?|[ot]tf|eot|mp[34]|webm|pdf|zip|snap)$/i;

/** What is known of a build: at first its config, and more once it has run. */
export interface BuildFiles {
  /** The build's config files, and the project's own loaders. */
  programs: string[];
  /** The build's modules, the files that they include, and the files that it copies. */
  sources: Set<string>;
  outputFolders: string[];
}

export class SetupChanges {
  private readonly changed: string[];
  private readonly hunksByFile = new Map<string, Hunk[]>();

  constructor(
    readonly revision: Revision,
    /** The editor's unsaved text, which counts as today's. */
    private readonly unsaved: Overlays,
  ) {
    const inRepository = Object.keys(unsaved).filter((it) =>
      it.startsWith(revision.top + path.sep),
    );
    this.changed = [...new Set([...changedSince(revision), ...inRepository])].filter(
      (it) => !isInstalled(it),
    );
  }

  get changedLockfiles(): string[] {
    const lockfiles = this.changed.filter((it) => LOCKFILE.test(baseName(it)));
    const old = contentsAt(this.revision, lockfiles);
    const plain = (bytes?: Buffer) => bytes?.toString('latin1').replaceAll('\r', '');
    return lockfiles.filter((it) => plain(old.get(it)) !== plain(this.present(it)));
  }

  /** The hunks of all changed files that are part of this build's set-up. */
  hunksFor({ programs, sources, outputFolders }: BuildFiles): Hunk[] {
    const candidates = this.changed.filter(
      (file) =>
        !sources.has(file) &&
        !LOCKFILE.test(baseName(file)) &&
        !outputFolders.some(
          (it) =>
            file.startsWith(it + path.sep) &&
            !programs.some((own) => own.startsWith(it + path.sep)),
        ),
    );
    const plain = candidates.filter((it) => !SOURCE.test(it) || isSettingsFile(it));
    const starts = [...programs, ...plain.filter(isSettingsFile)];
    const direct = this.hunksIn([...plain, ...candidates.filter((it) => programs.includes(it))]);
    // The old config may import a file that today's does not.
    const reached = new Set([
      ...importedBy(starts),
      ...withFilesAs(withoutHunks(direct), () => importedBy(starts)),
    ]);
    // A loader is named in a rule and not imported, so look for its name in the config's text.
    const texts =
      programs.map((it) => readText(it) ?? '').join('\n') +
      direct.flatMap(({ removed }) => removed).join('');
    const isLoader = (file: string) =>
      /\.[cm]?js$/.test(file) &&
      !/^(index|main)\./.test(baseName(file)) &&
      texts.includes(`/${baseName(file)}`);
    return this.hunksIn(
      candidates.filter((it) => plain.includes(it) || reached.has(it) || isLoader(it)),
    );
  }

  private hunksIn(files: string[]): Hunk[] {
    const unread = [...new Set(files)].filter((it) => !this.hunksByFile.has(it));
    const old = unread.length > 0 ? contentsAt(this.revision, unread) : undefined;
    for (const file of unread) {
      const isLink = fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink();
      this.hunksByFile.set(
        file,
        isLink ? [] : hunksOf({ file, old: old?.get(file), now: this.present(file) }),
      );
    }
    return [...new Set(files)].flatMap((it) => this.hunksByFile.get(it) ?? []);
  }

  private present(file: string): Buffer | undefined {
    const unsaved = this.unsaved[file];
    if (unsaved !== undefined) return Buffer.from(unsaved, 'base64');
    return isFile(file) ? fs.readFileSync(file) : undefined;
  }
}

function importedBy(files: string[]): Set<string> {
  const found = new Set<string>();
  for (const file of files) withLocalImports(file, found);
  return found;
}

/** Whether a hunk is in a file that a build is likely to read. */
export function isLikelyRead({ of: { file } }: Hunk): boolean {
  return isSettingsFile(file) || /\.[cm]?[jt]s$|^(package\.json|\.env)/.test(baseName(file));
}
