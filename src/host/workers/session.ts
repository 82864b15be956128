import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { FailureError, messageOf } from '../../model/failure';
import { SESSION_FILES } from '../../model/launch';
import { byLine } from '../../model/lines';
import type { SessionSettings, Greeting } from '../../model/protocol';
import { writeProgram } from '../../source/shell';

/**
 * A socket's path is limited to about a hundred bytes, and the project's tools create sockets below
 * our folder too.
 */
const LONGEST_PARENT = 56;

function makeFolderIn(parent: string): string {
  let folder: string | undefined;
  try {
    folder = fs.realpathSync(fs.mkdtempSync(path.join(parent, 'loader-chain-')));
    for (const name of [SESSION_FILES.programs, SESSION_FILES.temporary]) {
      fs.mkdirSync(path.join(folder, name));
    }
    return folder;
  } catch (error) {
    if (folder !== undefined) fs.rmSync(folder, { recursive: true, force: true });
    throw new FailureError({
      kind: 'usage',
      code: 'no-temporary-folder',
      message: `Loader Chain could not make its temporary folder in ${parent}: ${messageOf(error)}`,
      hint: `Set ${process.platform === 'win32' ? 'TEMP' : 'TMPDIR'} to a folder that exists, has room, and can be written to.`,
    });
  }
}

/**
 * The private folder of one worker's session. It holds the socket, the settings, and the files that
 * the worker writes.
 */
export class SessionFolder {
  readonly folder: string;
  /** See `SessionSettings.scratchFolder`. */
  scratchFolder?: string;
  private readonly server: net.Server;
  private readonly sockets = new Set<net.Socket>();
  private readonly secret = randomUUID();
  private readonly address: string;
  private settings?: SessionSettings;

  /** `onConnection` returns what to do with each line after the greeting. */
  constructor(
    onConnection: (socket: net.Socket, carries: Greeting['carries']) => (line: string) => void,
  ) {
    const isWindows = process.platform === 'win32';
    const parent = isWindows || os.tmpdir().length <= LONGEST_PARENT ? os.tmpdir() : '/tmp';
    this.folder = makeFolderIn(parent);
    this.address = isWindows ? `\\\\.\\pipe\\loader-chain-${randomUUID()}` : this.pathOf('socket');

    this.server = net.createServer((socket) => {
      this.sockets.add(socket);
      socket.on('error', () => undefined).on('close', () => this.sockets.delete(socket));
      let onLine = (line: string) => {
        const carries = (['events', 'orders'] as const).find(
          (it) => line === JSON.stringify({ secret: this.secret, carries: it } satisfies Greeting),
        );
        onLine = carries ? onConnection(socket, carries) : () => undefined;
        if (!carries) socket.destroy();
      };
      socket.setEncoding('utf8').on(
        'data',
        byLine((line) => onLine(line)),
      );
    });
    // If listening fails, the worker cannot connect and exits, which is reported as the failure.
    this.server.on('error', () => undefined).listen(this.address);
  }

  pathOf(name: string): string {
    return path.join(this.folder, name);
  }

  writeSettings(settings: Omit<SessionSettings, 'address' | 'secret'>): void {
    this.scratchFolder = settings.scratchFolder;
    if (settings.spare) fs.writeFileSync(this.pathOf(SESSION_FILES.hold), '');
    this.settings = { ...settings, address: this.address, secret: this.secret };
    // Write and then rename, so that a spare worker that is starting never reads half of the file.
    const file = this.pathOf(SESSION_FILES.settings);
    fs.writeFileSync(`${file}.new`, JSON.stringify(this.settings));
    fs.renameSync(`${file}.new`, file);
  }

  /** Lets a waiting spare worker continue, with these overlays. */
  release(overlays: SessionSettings['overlays']): void {
    if (this.settings) this.writeSettings({ ...this.settings, spare: undefined, overlays });
    fs.rmSync(this.pathOf(SESSION_FILES.hold));
  }

  /** Puts a `node` first on PATH that joins the session even if a script replaces NODE_OPTIONS. */
  offerNode(words: string[]): void {
    writeProgram(path.join(this.pathOf(SESSION_FILES.programs), 'node'), words);
  }

  /** Resolves once all that was sent has been read, and each sender has gone. */
  async drained(): Promise<void> {
    await new Promise((resolve) => setImmediate(resolve));
    await Promise.all(
      [...this.sockets].map((it) => new Promise((resolve) => it.once('close', resolve))),
    );
  }

  async remove(): Promise<void> {
    for (const socket of this.sockets) socket.destroy();
    this.server.close();
    // What cannot be removed now is left to the system, and is no reason to fail a job.
    const ignore = () => undefined;
    const options = { recursive: true, force: true, maxRetries: 5 };
    await fs.promises.rm(this.folder, options).catch(ignore);
    const { scratchFolder } = this;
    if (scratchFolder === undefined || !fs.existsSync(scratchFolder)) return;
    await fs.promises.rm(scratchFolder, options).catch(ignore);
    // Remove the cache folder around it too, if that is now empty.
    await fs.promises.rmdir(path.dirname(scratchFolder)).catch(ignore);
  }
}
