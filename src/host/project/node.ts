import { execFile } from 'node:child_process';
import { FailureError } from '../../model/failure';
import type { NodeInfo, Project } from '../../model/project';

const DEADLINE_MS = 5000;
/** The answer is marked, because a shell's start-up files may print anything around it. */
const QUESTION = "console.log('<node>'+process.version+'|'+process.execPath+'</node>')";

export function ownNode(source: NodeInfo['source']): NodeInfo {
  return { path: process.execPath, version: process.version, source };
}

/**
 * The Node that the user's terminal would run in the project's folder. Each candidate is asked for
 * its real path there, which sees through the shims of version managers.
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
    const configured = await ask('setting', nodePath, ['-e', QUESTION]);
    if (configured) return configured;
    throw new FailureError({
      kind: 'usage',
      message: `The setting loaderChain.nodePath names ${nodePath}, which does not run as Node.`,
      hint: 'Correct the setting, or clear it to use the Node on PATH.',
    });
  }
  const shell = environment.SHELL;
  return (
    (await ask('PATH', 'node', ['-e', QUESTION])) ??
    (shell
      ? await ask('login shell', shell, ['-l', '-i', '-c', `node -e "${QUESTION}"`])
      : undefined) ??
    ownNode('editor')
  );
}
