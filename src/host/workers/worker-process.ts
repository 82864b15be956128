import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import type { Socket } from 'node:net';
import os from 'node:os';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import { FailureError, messageOf } from '../../model/failure';
import { LIMITS } from '../../model/limits';
import type { SessionSettings, Greeting, Order, Preloads, WorkerEvent } from '../../model/protocol';
import { ProcessTree } from './process-tree';
import { SessionFolder } from './session';
import { startProcess, type StartOptions } from './start';

export interface Ending {
  /** As a clause: "ran out of memory". */
  what: string;
  code?: number;
}

/** How long to wait for the last output and events of a worker that has ended. */
const DRAIN_MS = 200;
const TAIL_LINES = 25;

const waitBriefly = (work: Promise<unknown>) =>
  Promise.race([work, new Promise((resolve) => setTimeout(resolve, DRAIN_MS).unref())]);

/**
 * A command and all the processes that it starts. The worker is whichever of them connects to
 * receive jobs.
 */
export class WorkerProcess {
  /** `sender` tells apart the processes of one build. */
  onEvent?: (event: WorkerEvent, sender: number) => void;
  /** Called with how the command ended, once all its events have been read. */
  onEnd?: (ending: Ending) => void;
  alive = true;
  /** The files that a spare worker for the same project should preload. */
  loaded?: Preloads;
  private readonly ended: Promise<void>;
  private readonly session = new SessionFolder((socket, carries) => this.accept(socket, carries));
  private readonly child: ChildProcess;
  private readonly tree: ProcessTree;
  private orders?: Socket;
  private waitingOrders = '';
  private onOrdersClosed?: () => void;
  private senders = 0;
  private ownExitCode?: number;
  private printed = 0;
  /** The start of what it has printed, and the end. */
  private firstOutput = '';
  private lastOutput = '';
  /**
   * True once the build is done. What the command prints from then on only repeats our report, and
   * is dropped.
   */
  private isReporting = false;

  constructor(
    readonly start: StartOptions,
    /** Called with what the project's code prints outside a recorded step, up to a limit. */
    private onOutput?: (text: string) => void,
  ) {
    try {
      this.child = startProcess(start, this.session);
    } catch (error) {
      // The session's open socket would keep this process from exiting.
      void this.session.remove();
      const message = `The project's command could not be started: ${messageOf(error)}`;
      throw new FailureError({ kind: 'config', message });
    }
    this.tree = new ProcessTree(this.child, this.session);
    for (const stream of [this.child.stdout, this.child.stderr]) {
      // A broken pipe means that the process has died, which `onEnd` reports.
      stream
        ?.on('error', () => undefined)
        .setEncoding('utf8')
        .on('data', (text: string) => this.print(text));
    }
    this.ended = this.awaitEnd().then((ending) => this.onEnd?.(ending));
  }

  /** The end of what it has printed. */
  get tail(): string {
    const lines = stripVTControlCharacters(this.lastOutput).split(/\r?\n/);
    const relevant = lines.filter(
      (line) =>
        line.trim() !== '' && !/^\s+at .*(node:internal|dist.worker(\.bundle)?\.js)/.test(line),
    );
    return relevant.slice(-TAIL_LINES).join('\n');
  }

  /** What the project's code has printed outside any recorded step, up to a limit. */
  async output(): Promise<string> {
    // The first turn of the event loop reads what is still in the pipes, and the second lets
    // `print` store it.
    await nextTurn();
    await nextTurn();
    return stripVTControlCharacters(this.firstOutput);
  }

  /** Lets a waiting spare worker continue, for the job that has taken it. */
  release(overlays: SessionSettings['overlays'], onOutput: WorkerProcess['onOutput']): void {
    this.onOutput = onOutput;
    this.session.release(overlays);
  }

  send(order: Order): void {
    this.printed = 0;
    const line = `${JSON.stringify(order)}\n`;
    if (this.orders) this.orders.write(line);
    else this.waitingOrders += line;
  }

  async kill(): Promise<void> {
    this.alive = false;
    this.onEvent = undefined;
    await this.tree.kill();
    await this.ended;
  }

  private accept(socket: Socket, carries: Greeting['carries']): (line: string) => void {
    const sender = this.senders++;
    if (carries === 'orders' && !this.orders) {
      this.orders = socket.once('close', () => this.onOrdersClosed?.());
      socket.write(this.waitingOrders);
    }
    return (line) => {
      let event: WorkerEvent;
      try {
        event = JSON.parse(line) as WorkerEvent;
      } catch {
        // Project code has written to our descriptor.
        return;
      }
      if (event.type === 'built' || event.type === 'opened') {
        this.isReporting = event.type === 'built';
      }
      if (event.type === 'child-process') this.follow(event, socket);
      else if (event.type === 'loaded') this.loaded = event;
      else if (event.type === 'exit') this.ownExitCode = event.code;
      else this.onEvent?.(event, sender);
    };
  }

  /**
   * Windows soon reuses a process id, so a child is tracked only while the process that reported it
   * can also report its exit.
   */
  private follow({ pid, alive }: { pid: number; alive: boolean }, reporter: Socket): void {
    this.tree.track(pid, alive);
    if (alive && process.platform === 'win32') {
      reporter.once('close', () => this.tree.track(pid, false));
    }
  }

  private print(text: string): void {
    this.lastOutput = (this.lastOutput + text).slice(-8192);
    // Wait a turn, so that an event that was sent before this text is handled first.
    setImmediate(() => {
      if (this.printed < LIMITS.log && !this.isReporting) {
        this.firstOutput = (this.firstOutput + text).slice(0, LIMITS.log);
        this.onOutput?.(text.slice(0, LIMITS.log));
      }
      this.printed += text.length;
    });
  }

  private async awaitEnd(): Promise<Ending> {
    const { child } = this;
    const closed = new Promise((resolve) => child.once('close', resolve));
    const exited = once(child, 'exit');
    const lostWorker = new Promise<void>((resolve) => (this.onOrdersClosed = resolve));
    try {
      await Promise.race([exited, lostWorker]);
      this.alive = false;
      // If the worker was a child of the command, the command's own exit code follows shortly.
      await waitBriefly(exited);
      const { exitCode, signalCode } = child;
      await this.tree.kill();
      await exited;
      await waitBriefly(Promise.all([closed, this.session.drained()]));
      return this.describe(this.ownExitCode ?? exitCode, signalCode);
    } catch (error) {
      this.alive = false;
      return { what: `could not be started (${String(error)})` };
    } finally {
      for (const stream of child.stdio) stream?.destroy();
      await this.session.remove();
      this.tree.release();
    }
  }

  private describe(code: number | null, ownSignal: string | null): Ending {
    if (/heap out of memory|allocation failed/i.test(this.lastOutput)) {
      return { what: 'ran out of memory' };
    }
    // A shell reports the signal that ended its child as 128 and the signal's number.
    const isSignal = ([, number]: [string, number]) =>
      this.ownExitCode === undefined && code === 128 + number;
    const signal = ownSignal ?? Object.entries(os.constants.signals).find(isSignal)?.[0];
    if (signal) return { what: `was killed by ${signal}` };
    return code === null
      ? { what: 'ended the process' }
      : { what: `ended the process with exit code ${code}`, code };
  }
}
