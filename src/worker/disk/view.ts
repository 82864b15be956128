import fs from 'node:fs';
import path from 'node:path';
import { SESSION_FILES } from '../../model/launch';
import type { Journal } from './journal';

const DEVICE = /^(\/(dev|proc|sys)\/|\\\\\.\\)/;
const MOST_LINKS = 40;

export function lookAt(file: string): fs.Stats | undefined {
  try {
    return fs.lstatSync(file, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/**
 * A copy-on-write view of the disk. A path that is written or deleted becomes shadowed: from then
 * on it, and all below it, is whatever the shadow folder has at that place, which may be nothing.
 * Its methods need the real `fs`, so they are called with the patches switched off.
 */
export class DiskView {
  private readonly shadowed = new Set<string>();
  /** For each folder, the names in it that are shadowed. */
  private readonly shadowedIn = new Map<string, Set<string>>();
  private unsaved = new Set<string>();
  private readonly realFolders = new Map<string, string>();
  readonly shadow: string;

  constructor(
    private readonly session: string,
    private readonly journal: Journal,
  ) {
    this.shadow = path.join(session, SESSION_FILES.shadow);
    journal.onEntry((entry) => {
      if (entry.type === 'unsaved') this.unsaved = new Set(entry.paths);
      if (entry.type !== 'shadowed') return;
      const folder = path.dirname(entry.path);
      this.shadowed.add(entry.path);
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
    return this.shadowed.size + this.unsaved.size === 0;
  }

  /** Devices and the session's own folder are the same in every view. */
  isExempt(file: string): boolean {
    return DEVICE.test(file) || (file + path.sep).startsWith(this.session + path.sep);
  }

  /** The path without links. With `follows` false, its last part may still be one. */
  realPath(file: string, follows: boolean, depth = 0): string {
    const parent = path.dirname(file);
    if (parent === file || DEVICE.test(file)) return file;
    const folder = this.realFolders.get(parent) ?? this.realPath(parent, true, depth);
    this.realFolders.set(parent, folder);
    const here = path.join(folder, path.basename(file));
    if (!follows || depth > MOST_LINKS || !this.statsOf(here)?.isSymbolicLink()) return here;
    return this.realPath(
      path.resolve(folder, fs.readlinkSync(this.placeOf(here))),
      true,
      depth + 1,
    );
  }

  /** Where the bytes of a real path are. */
  placeOf(real: string): string {
    if (this.unsaved.has(real)) return this.mirrored(this.unsavedFolder, real);
    return this.isShadowed(real) ? this.mirrored(this.shadow, real) : real;
  }

  statsOf(real: string): fs.Stats | undefined {
    return lookAt(this.placeOf(real));
  }

  /** What was made from unsaved text has overwritten its file, and would outlive that text. */
  get hasShadowedUnsaved(): boolean {
    return [...this.unsaved].some((it) => this.isShadowed(it));
  }

  /** Whether the real folder's own list of names would be wrong. */
  hasChangesIn(real: string): boolean {
    return this.shadowedIn.has(real) || this.isShadowed(real);
  }

  namesIn(real: string): string[] {
    const own = fs.readdirSync(this.placeOf(real));
    const changed = [...(this.shadowedIn.get(real) ?? [])];
    const isThere = (name: string) => this.statsOf(path.join(real, name)) !== undefined;
    return [...new Set([...own, ...changed])]
      .filter((it) => !changed.includes(it) || isThere(it))
      .sort();
  }

  /** Gives the place at which a real path may be written. With `keeps`, its content is there. */
  shadowFor(real: string, keeps: boolean): string {
    this.realFolders.clear();
    if (this.isExempt(real)) return real;
    const place = this.mirrored(this.shadow, real);
    if (this.isShadowed(real)) return place;
    // As on the real disk, this fails if there is no folder to write in.
    fs.statSync(path.dirname(real) + path.sep);
    fs.mkdirSync(path.dirname(place), { recursive: true });
    if (!keeps) fs.rmSync(place, { recursive: true, force: true });
    else if (this.statsOf(real)) this.copy(real, place);
    this.journal.append({ type: 'shadowed', path: real });
    return place;
  }

  /** Copies what the view has at a real path to a place in the shadow. */
  copy(real: string, place: string): void {
    const from = this.placeOf(real);
    const stats = fs.lstatSync(from);
    if (stats.isSymbolicLink()) return fs.symlinkSync(fs.readlinkSync(from), place);
    if (!stats.isDirectory()) return fs.copyFileSync(from, place);
    fs.mkdirSync(place, { recursive: true });
    for (const name of this.namesIn(real)) this.copy(path.join(real, name), path.join(place, name));
  }

  /** Shows these files, given as base64, in place of the saved ones, until it is called again. */
  showUnsaved(files: Record<string, string>): void {
    this.realFolders.clear();
    const paths = Object.entries(files).map(([file, base64]) => {
      const real = this.realPath(file, true);
      const place = this.mirrored(this.unsavedFolder, real);
      fs.mkdirSync(path.dirname(place), { recursive: true });
      fs.writeFileSync(place, base64, 'base64');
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
      deleted: outermost.filter((it) => !this.statsOf(it) && lookAt(it)),
    };
  }

  private get unsavedFolder(): string {
    return path.join(this.session, SESSION_FILES.unsaved);
  }

  private isShadowed(real: string): boolean {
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
