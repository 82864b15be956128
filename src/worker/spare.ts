// Most of a cold start is the loading of packages. So a spare worker runs its command up to the first
// look at a file of the project, loads there what the last worker's loaders needed, and waits for a job.
import fs from 'node:fs';
import Module from 'node:module';
import path from 'node:path';
import { isMainThread } from 'node:worker_threads';
import { untracked } from '../engines/recorder/untracked';
import { isInstalled } from '../model/format';
import { asRecord, isFunction } from '../model/guards';
import { SESSION_FILES } from '../model/launch';
import type { DiskRead } from '../model/protocol';
import { isInside } from '../source/paths';
import type { Channel } from './channel';
import type { Disk } from './disk';
import { throughView, unpatched } from './disk/patch';
import { preload } from './preload';
import { joinSession, type Session } from './session';

const POLL_MS = 10;
/** webpack and its validator of options. Loading these does nothing else, whoever asks for them. */
const HARMLESS = /node_modules[\\/](webpack[\\/]lib|schema-utils|ajv(-\w+)?)[\\/]/;
const VALIDATOR = /node_modules[\\/]schema-utils[\\/]dist[\\/]index\.js$/;

/** Knows which packages this process has loaded for its bundler, and loads them ahead in a spare. */
export class Packages {
  private readonly program = process.argv[1] ?? '';
  /** Those that the command and the config have loaded, and that may do anything. They are never preloaded. */
  private loadedByConfig?: Set<string>;
  private preloaded = new Set<string>();
  private reported = 0;
  /** False once this process may differ from one that has loaded nothing ahead. */
  private isAsIfCold: () => boolean;

  constructor(
    private readonly session: Session,
    private readonly channel: Channel,
    private readonly disk: Disk,
  ) {
    // A spare that gets to its bundler without waiting has read the config too early.
    this.isAsIfCold = () => session.spare === undefined;
  }

  /** Each process and thread of a spare stops there, so that none sees a file from before an edit. */
  holdAtFirstRead(): void {
    const { session, disk } = this;
    if (!session.spare) return;
    disk.beforeRead = (file, how) => {
      if (!this.isOwn(file, how)) return;
      disk.beforeRead = undefined;
      this.holdNow();
    };
  }

  holdNow(): void {
    const { session, disk } = this;
    if (!session.spare) return;
    const { program, files } = session.spare;
    const hold = path.join(session.folder, SESSION_FILES.hold);
    const isHeld = () => untracked(() => fs.existsSync(hold));
    const isWorker = isMainThread && program === this.program;
    const isUnchanged = isWorker ? this.loadAhead(files, isHeld) : () => true;
    const sleeper = new Int32Array(new SharedArrayBuffer(4));
    while (isHeld()) Atomics.wait(sleeper, 0, 0, POLL_MS);

    // A package may have been upgraded meanwhile.
    if (disk.watch?.hasChanged() || !isUnchanged()) this.giveUp();
    this.isAsIfCold = isUnchanged;
    const { overlays } = joinSession() ?? {};
    Object.assign(session, { overlays, spare: undefined });
    if (overlays) unpatched(() => disk.view.showUnsaved(overlays));
  }

  /** The config is complete. A spare that it has left unfit ends here, before it can give any result. */
  onBundlerCall(): void {
    const files = Object.keys(require.cache).filter((it) => !HARMLESS.test(it));
    this.loadedByConfig ??= new Set(files.filter((it) => !this.preloaded.has(it)));
    if (!this.isAsIfCold()) this.giveUp();
  }

  /** Tells the parent what the next spare is to load, if that has grown. */
  report(): void {
    const { loadedByConfig, program } = this;
    if (!loadedByConfig || !this.session.keepWarm) return;
    const files = Object.keys(require.cache).filter(
      (it) => !loadedByConfig.has(it) && isInstalled(it) && /\.(c?js|json)$/.test(it),
    );
    if (files.length > this.reported) this.channel.send({ type: 'loaded', program, files });
    this.reported = files.length;
  }

  /** Tools probe many places outside the project, such as each folder on PATH. */
  private isOwn(file: string, how: DiskRead['how']): boolean {
    if (file.includes('node_modules')) return false;
    return how === 'read' || isInside(this.session.project.root, file);
  }

  private loadAhead(files: string[], isHeld: () => boolean): () => boolean {
    const { disk, session } = this;
    let touchesProject = false;
    disk.beforeRead = (file) => {
      touchesProject ||= this.isOwn(file, 'probe');
    };
    const load = Module.createRequire(path.join(session.project.root, 'package.json'));
    const loadOne = (file: string) => {
      if (!isHeld()) return;
      const exported: unknown = load(file);
      if (VALIDATOR.test(file)) warmUp(exported);
    };
    const isUnchanged = throughView(() => preload(files, loadOne));
    disk.beforeRead = undefined;
    this.preloaded = new Set(files);
    return () => !touchesProject && isUnchanged();
  }

  private giveUp(): never {
    this.channel.send({ type: 'restart' });
    return process.exit(1);
  }
}

/** Its first call compiles the schema of all schemas, which takes a tenth of a second. */
function warmUp(validator: unknown): void {
  const { validate } = asRecord(validator);
  if (isFunction(validate)) validate({ type: 'object', properties: { a: { type: 'string' } } }, {});
}
