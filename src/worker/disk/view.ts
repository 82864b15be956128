import fs from 'node:fs';
import path from 'node:path';
import { ABSENT } from '../../model/job';
import { SESSION_FILES } from '../../model/launch';
import { ancestorsOf } from '../../source/files';
import { systemError } from './errors';
import type { Journal } from './journal';

// Taken before they are patched, by us or by project code.
const { chmodSync, copyFileSync, lstatSync, lutimesSync, mkdirSync, mkdtempSync } = fs;
const { readdirSync, readlinkSync, rmSync, statSync, symlinkSync, writeFileSync } = fs;

/** `/dev/shm` holds ordinary files. */
const DEVICE = /^(\/(dev(?!\/shm(\/|$))|proc|sys)\/|\\\\\.\\)/;
const MOST_LINKS = 40;

/** Whether `file` is `folder`, or lies below it. */
export function isWithin(folder: string, file: string): boolean {
  return file.startsWith(folder) && (file === folder || file[folder.length] === path.sep);
}

/** `lstat`, with nothing in place of any error. */
export function lookAt(file: string, lstat = fs.lstatSync): fs.Stats | undefined {
  try {
    return lstat(file, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/**
 * A copy-on-write view of the disk. A path that is written or deleted becomes shadowed: from then
 * on it, and all below it, is whatever the shadow folder has at that place, which may be nothing.
 * A real path is one without links, and its place is where its bytes are: there, or in the shadow.
 * Node's functions call each other, so the methods that touch files are called within `unpatched`.
 */
export class DiskView {
  private readonly shadowed = new Set<string>();
  /** For each folder, the names in it that are shadowed. */
  private readonly shadowedIn = new Map<string, Set<string>>();
  /** Each shadowed path, and each folder above one. */
  private readonly changed = new Set<string>();
  private readonly standIns = new Map<string, string>();
  private unsaved = new Set<string>();
  private readonly realFolders = new Map<string, string>();
  private readonly shadow: string;
  /** Is told of each path that this thread shadows, which may be before it is written. */
  onShadow?: (real: string) => void;

  constructor(
    private readonly session: string,
    private readonly journal: Journal,
  ) {
    this.shadow = path.join(session, SESSION_FILES.shadow);
    journal.onEntry((entry) => {
      if (entry.type === 'unsaved') this.unsaved = new Set(entry.paths);
      if (entry.type === 'attributes') this.standIns.set(entry.path, entry.standIn);
      if (entry.type !== 'shadowed') return;
      const folder = path.dirname(entry.path);
      this.shadowed.add(entry.path);
      for (const it of ancestorsOf(entry.path)) this.changed.add(it);
      this.shadowedIn.set(
        folder,
        (this.shadowedIn.get(folder) ?? new Set<string>()).add(path.basename(entry.path)),
      );
      this.realFolders.clear();
    });
  }

  /** It shows the disk as it is, so reads need no second look. */
  get isClear(): boolean {
    this.journal.catchUp();
    return this.shadowed.size + this.unsaved.size + this.standIns.size === 0;
  }

  /** Devices and the session's own folder are the same in every view. */
  isExempt(file: string): boolean {
    return DEVICE.test(file) || isWithin(this.session, file);
  }

  isInShadow(place: string): boolean {
    return isWithin(this.shadow, place);
  }

  /** The path that a place in the shadow stands for. Any other path is returned as it is. */
  fromShadow(place: string): string {
    if (!this.isInShadow(place)) return place;
    const rest = place.slice(this.shadow.length);
    return rest.replace(/^\\([a-z])(\\|$)/i, '$1:\\') || path.sep;
  }

  /** The path without links. With `follows` false, its last part may still be one. */
  realPath(given: string, follows: boolean, links = 0): string {
    const file = this.fromShadow(given);
    const parent = path.dirname(file);
    if (parent === file || file.startsWith('\\\\.\\')) return file;
    const folder = this.realFolders.get(parent) ?? this.realPath(parent, true, links);
    // What happens within a shadowed folder is not in the journal, so it could not clear this.
    if (!this.isShadowed(parent) && !this.isExempt(parent)) this.realFolders.set(parent, folder);
    const here = path.join(folder, path.basename(file));
    if (!follows || !this.statsOf(here)?.isSymbolicLink()) return here;
    if (links >= MOST_LINKS) throw systemError('ELOOP', 'stat', given);
    const text = readlinkSync(this.placeOf(here));
    const target = path.isAbsolute(text) ? text : folder + path.sep + text;
    // A link such as /proc/self/fd/1 may lead to a pipe, which has no path.
    if (DEVICE.test(here) && !lookAt(target, lstatSync)) return here;
    return this.realPath(target, true, links + 1);
  }

  /** For a write, which must not trust what was seen earlier. */
  currentRealPath(file: string, follows: boolean): string {
    this.journal.catchUp();
    this.realFolders.clear();
    return this.realPath(file, follows);
  }

  /** The real path at the end of all links. Nothing if they form a loop. */
  targetOf(file: string): string | undefined {
    try {
      return this.realPath(file, true);
    } catch {
      return undefined;
    }
  }

  placeOf(real: string): string {
    if (this.unsaved.has(real)) return this.mirrored(this.unsavedFolder, real);
    return this.savedPlaceOf(real);
  }

  /** As `placeOf`, but with no regard to unsaved text. */
  savedPlaceOf(real: string): string {
    return this.isShadowed(real) ? this.mirrored(this.shadow, real) : real;
  }

  placeOfAttributes(real: string): string {
    const standIn = this.standIns.get(real);
    return standIn !== undefined && !this.isShadowed(real) ? standIn : this.placeOf(real);
  }

  statsOf(real: string): fs.Stats | undefined {
    return lookAt(this.placeOfAttributes(real), lstatSync);
  }

  /** Throws what the system would for a path that leads through this one. */
  expectFolder(real: string): void {
    if (!statSync(this.placeOf(real)).isDirectory()) throw systemError('ENOTDIR', 'stat', real);
  }

  /** Whether the view may differ from the disk at or below `base` with one of these endings. */
  differsAt(base: string, endings: string[]): boolean {
    const isChanged = (file: string) => this.changed.has(file) || this.unsaved.has(file);
    return this.isShadowed(base) || endings.some((it) => isChanged(base + it));
  }

  /** What was made from unsaved text has overwritten its file, and would outlive that text. */
  get hasShadowedUnsaved(): boolean {
    return [...this.unsaved].some((it) => this.isShadowed(it));
  }

  /** Whether the real folder's own list of names would be wrong. */
  hasChangesIn(real: string): boolean {
    return this.shadowedIn.has(real) || this.isShadowed(real) || this.unsavedIn(real).length > 0;
  }

  /** Such a file may be missing from the disk, or from the view. */
  private unsavedIn(folder: string): string[] {
    return [...this.unsaved]
      .filter((it) => path.dirname(it) === folder)
      .map((it) => path.basename(it));
  }

  namesIn(real: string): string[] {
    const own = readdirSync(this.placeOf(real));
    const changed = [...(this.shadowedIn.get(real) ?? []), ...this.unsavedIn(real)];
    const isThere = (name: string) => this.statsOf(path.join(real, name)) !== undefined;
    return [...new Set([...own, ...changed])]
      .filter((it) => !changed.includes(it) || isThere(it))
      .sort();
  }

  /** Gives the place at which a real path may be written. With `keeps`, its content is there. */
  shadowFor(real: string, keeps: boolean): string {
    this.realFolders.clear();
    if (this.isExempt(real) || this.isShadowed(real)) return this.savedPlaceOf(real);
    const place = this.preparePlace(real);
    if (!keeps) rmSync(place, { recursive: true, force: true });
    else if (this.statsOf(real)) this.copy(real, place);
    this.adopt(real);
    return place;
  }

  /** Makes the shadow's folders above a real path, and gives its place there. */
  preparePlace(real: string): string {
    if (this.isExempt(real)) return real;
    // As on the real disk, this fails if there is no folder to write in.
    this.expectFolder(path.dirname(real));
    const place = this.mirrored(this.shadow, real);
    mkdirSync(path.dirname(place), { recursive: true });
    return place;
  }

  /** From now on, a real path is what the shadow has at its place. */
  adopt(real: string): void {
    if (this.isExempt(real) || this.isShadowed(real)) return;
    this.journal.append({ type: 'shadowed', path: real });
    this.onShadow?.(real);
  }

  /** Gives the place at which the mode, owner or times of a real path may be changed. */
  shadowForAttributes(real: string): string {
    const stats = lstatSync(this.placeOfAttributes(real));
    if (this.isExempt(real) || this.isShadowed(real)) return this.savedPlaceOf(real);
    if (stats.isFile() || stats.isSymbolicLink()) return this.shadowFor(real, true);
    // A copy of a folder could be as large as the project.
    const standIn = mkdtempSync(path.join(this.session, 'attributes-'));
    copyAttributes(stats, standIn);
    if (stats.isDirectory()) this.journal.append({ type: 'attributes', path: real, standIn });
    return standIn;
  }

  /** Copies what the view has at a real path to its place in the shadow. */
  private copy(real: string, place: string): void {
    if (this.isShadowed(real)) return;
    const from = this.placeOf(real);
    const stats = lstatSync(this.placeOfAttributes(real));
    if (stats.isSymbolicLink()) symlinkSync(readlinkSync(from), place);
    else if (stats.isFile()) copyFileSync(from, place);
    else if (!stats.isDirectory()) return;
    else {
      mkdirSync(place, { recursive: true });
      for (const it of this.namesIn(real)) this.copy(path.join(real, it), path.join(place, it));
    }
    copyAttributes(stats, place);
  }

  /** Shows these files, given as base64, in place of the saved ones, until it is called again. */
  showUnsaved(files: Record<string, string>): void {
    this.realFolders.clear();
    const paths = Object.entries(files).map(([file, base64]) => {
      const real = this.realPath(file, true);
      const place = this.mirrored(this.unsavedFolder, real);
      mkdirSync(path.dirname(place), { recursive: true });
      if (base64 === ABSENT) rmSync(place, { force: true });
      else writeFileSync(place, base64, 'base64');
      return real;
    });
    const isSame =
      paths.every((it) => this.unsaved.has(it)) && new Set(paths).size === this.unsaved.size;
    if (!isSame) this.journal.append({ type: 'unsaved', paths });
  }

  /** How the view differs from the disk. A folder stands for all that is in it. */
  changes(): { written: string[]; deleted: string[] } {
    this.journal.catchUp();
    const outermost = [...this.shadowed].filter((it) => !this.isShadowed(path.dirname(it)));
    return {
      written: outermost.filter((it) => this.statsOf(it)),
      deleted: outermost.filter((it) => !this.statsOf(it) && lookAt(it, lstatSync)),
    };
  }

  private get unsavedFolder(): string {
    return path.join(this.session, SESSION_FILES.unsaved);
  }

  isShadowed(real: string): boolean {
    if (this.shadowed.size === 0) return false;
    for (let at = real; !this.shadowed.has(at); at = path.dirname(at)) {
      if (at === path.dirname(at)) return false;
    }
    return true;
  }

  private mirrored(folder: string, real: string): string {
    return path.join(folder, real.replace(/^([a-z]):/i, '$1'));
  }
}

function copyAttributes(stats: fs.Stats, place: string): void {
  if (!stats.isSymbolicLink()) chmodSync(place, stats.mode);
  lutimesSync(place, stats.atimeMs / 1000, stats.mtimeMs / 1000);
}
