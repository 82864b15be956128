import { execFile } from 'node:child_process';
import { FailureError } from '../../model/failure';
import { describeOldNode, isNodeTooOld, OLDEST_NODE } from '../../model/node';
import type { NodeInfo, Project } from '../../model/project';
import { stampOf } from '../../source/stamp';
import { installedNode, wantedNodeVersion } from './node-version';

const DEADLINE_MS = 5000;
/** The output is wrapped in tags, because a shell's start-up files may print anything around it. */
const PRINT_VERSION_AND_PATH =
  "console.log('<node>'+process.version+'|'+process.execPath+'</node>')";

export function ownNode(source: NodeInfo['source']): NodeInfo {
  return { path: process.execPath, version: process.version, source };
}

/**
 * The Node that the user's terminal would run in the project's folder, or the next candidate if
 * that is too old. Each candidate is asked for its real path there, which gets past the shims of
 * version managers.
 */
export async function findNode(
  { root, nodePath }: Pick<Project, 'root' | 'nodePath'>,
  environment = process.env,
): Promise<NodeInfo> {
  const env = { ...environment, ELECTRON_RUN_AS_NODE: undefined };
  const ask = (source: NodeInfo['source'], command: string, args: string[]) =>
    new Promise<NodeInfo | undefined>((resolve) => {
      const options = { cwd: root, env, timeout: DEADLINE_MS, killSignal: 'SIGKILL' as const };
      const child = execFile(command, args, options, (_error, stdout) => {
        const [, version, path] = /<node>(v[\d.]+)\S*?\|(.+)<\/node>/.exec(stdout) ?? [];
        resolve(version && path ? { path, version, source } : undefined);
      });
      child.stdin?.end();
    });

  if (nodePath) {
    const configured = await ask('setting', nodePath, ['-e', PRINT_VERSION_AND_PATH]);
    if (configured && !isNodeTooOld(configured.version)) return configured;
    throw new FailureError({
      kind: 'usage',
      code: configured && 'node-too-old',
      message: configured
        ? `The setting loaderChain.nodePath names too old a Node. ${describeOldNode(configured)}`
        : `The setting loaderChain.nodePath names ${nodePath}, which does not run as Node.`,
      hint: 'Correct the setting, or clear it to use the Node on PATH.',
    });
  }

  const askInstalled = (source: NodeInfo['source'], wanted: string | undefined) => {
    const program = wanted && installedNode(wanted, environment);
    return program ? ask(source, program, ['-e', PRINT_VERSION_AND_PATH]) : undefined;
  };
  const shell = environment.SHELL;
  const candidates = [
    () => askInstalled('version file', wantedNodeVersion(root)),
    () => ask('PATH', 'node', ['-e', PRINT_VERSION_AND_PATH]),
    () =>
      shell
        ? ask('login shell', shell, ['-l', '-i', '-c', `node -e "${PRINT_VERSION_AND_PATH}"`])
        : undefined,
    () => askInstalled('version manager', `>=${OLDEST_NODE}`),
  ];
  let insteadOf: string | undefined;
  for (const candidate of candidates) {
    const node = await candidate();
    if (node && !isNodeTooOld(node.version)) return { ...node, insteadOf };
    insteadOf ??= node?.version;
  }
  return { ...ownNode('editor'), insteadOf };
}

/**
 * Caches each project's Node until that binary, or the version that the project asks for, changes.
 */
export class KnownNodes {
  private readonly known = new Map<string, Promise<{ node: NodeInfo; stamp: string }>>();

  constructor(
    private readonly onFound: (node: NodeInfo, root: string) => void,
    private readonly environment = process.env,
  ) {}

  async find(project: Pick<Project, 'root' | 'nodePath'>): Promise<NodeInfo> {
    const { root, nodePath } = project;
    const wanted = wantedNodeVersion(root);
    const key = JSON.stringify([root, nodePath, wanted && installedNode(wanted, this.environment)]);
    const earlier = await this.known.get(key)?.catch(() => undefined);
    if (earlier && earlier.stamp === stampOf(earlier.node.path, 'read')) return earlier.node;
    const finding = findNode(project, this.environment).then((node) => ({
      node,
      stamp: stampOf(node.path, 'read'),
    }));
    this.known.set(key, finding);
    const { node } = await finding;
    this.onFound(node, root);
    return node;
  }
}
