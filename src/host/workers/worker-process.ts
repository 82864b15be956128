import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { LIMITS } from '../../model/limits';
import { byLine } from '../../model/lines';
import type { NodeInfo, Project } from '../../model/project';
import { EVENTS_FD, ORDERS_FD, type Order, type WorkerEvent } from '../../model/protocol';
import { pnpFlags } from '../project/pnp';
import { ProcessTree } from './process-tree';

export interface Launch {
  script: string;
  project: Project;
  node: NodeInfo;
  nodeFlags: string[];
  /** Is given the start of what the project's code prints outside a recorded step. */
  onOutput?: (text: string) => void;
}

/** How long the last words of a dead worker are waited for. */
const DRAIN_MS = 200;

export class WorkerProcess {
  onEvent?: (event: WorkerEvent) => void;
  /** Is told how the process ended, as a clause, once all that it sent has been read. */
  onEnd?: (what: string) => void;
  alive = true;
  private readonly ended: Promise<void>;
  private readonly child: ChildProcess;
  private readonly tree: ProcessTree;
  private printed = 0;
  private stderrTail = '';

  constructor(readonly launch: Launch) {
    const { script, project, node, nodeFlags } = launch;
    this.child = spawn(node.path, [...nodeFlags, script], {
      cwd: project.root,
      env: environmentFor(project, node),
      stdio: ['ignore', 'pipe', 'pipe', 'pipe', 'pipe'],
      // A process group of its own, so that all it starts can be ended with it.
      detached: process.platform !== 'win32',
      windowsHide: true,
    });
    this.tree = new ProcessTree(this.child.pid);
    // A broken pipe means that the process has died, which `onEnd` reports.
    for (const stream of this.child.stdio) stream?.on('error', () => undefined);
    this.child.stdout?.on('data', (chunk: Buffer) => this.print(chunk));
    this.child.stderr?.on('data', (chunk: Buffer) => {
      this.stderrTail = (this.stderrTail + chunk.toString()).slice(-8192);
      this.print(chunk);
    });
    (this.child.stdio[EVENTS_FD] as Readable).setEncoding('utf8').on(
      'data',
      byLine((line) => this.receive(line)),
    );
    this.ended = this.awaitEnd().then((what) => this.onEnd?.(what));
  }

  send(order: Order): void {
    this.printed = 0;
    (this.child.stdio[ORDERS_FD] as Writable).write(`${JSON.stringify(order)}\n`);
  }

  async kill(): Promise<void> {
    this.alive = false;
    this.onEvent = undefined;
    this.tree.kill();
    await this.ended;
  }

  private receive(line: string): void {
    let event: WorkerEvent;
    try {
      event = JSON.parse(line) as WorkerEvent;
    } catch {
      // Project code has written to our descriptor.
      return;
    }
    if (event.type === 'child-process') this.tree.track(event.pid, event.alive);
    else this.onEvent?.(event);
  }

  private print(chunk: Buffer): void {
    if (this.printed < LIMITS.log) this.launch.onOutput?.(chunk.subarray(0, LIMITS.log).toString());
    this.printed += chunk.length;
  }

  private async awaitEnd(): Promise<string> {
    const closed = new Promise((resolve) => this.child.once('close', resolve));
    try {
      const [code, signal] = (await once(this.child, 'exit')) as [number | null, string | null];
      this.alive = false;
      this.tree.kill();
      await Promise.race([closed, new Promise((resolve) => setTimeout(resolve, DRAIN_MS).unref())]);
      if (/heap out of memory|allocation failed/i.test(this.stderrTail)) return 'ran out of memory';
      return signal ? `was killed by ${signal}` : `ended the process with exit code ${code ?? 0}`;
    } catch (error) {
      this.alive = false;
      return `could not be started (${String(error)})`;
    } finally {
      for (const stream of this.child.stdio) stream?.destroy();
    }
  }
}

function environmentFor(project: Project, node: NodeInfo): NodeJS.ProcessEnv {
  const env = { ...process.env, ...project.variables };
  const pathKey = Object.keys(env).find((key) => key.toUpperCase() === 'PATH') ?? 'PATH';
  return {
    ...env,
    ELECTRON_RUN_AS_NODE: node.source === 'editor' ? '1' : undefined,
    // In NODE_OPTIONS, as Yarn passes them, they also reach the processes that plugins start.
    NODE_OPTIONS: [env.NODE_OPTIONS, ...pnpFlags(project.root)].filter(Boolean).join(' '),
    [pathKey]: [path.dirname(node.path), env[pathKey]].join(path.delimiter),
  };
}
