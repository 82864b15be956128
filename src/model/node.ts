import type { NodeInfo } from './project';

/** The major version that our own code needs, in the parent and in a worker. */
export const OLDEST_NODE = 20;

/** `version` is as `process.version` has it. */
export function isNodeTooOld(version: string): boolean {
  return Number.parseInt(version.slice(1), 10) < OLDEST_NODE;
}

export function describeOldNode({ path, version }: Pick<NodeInfo, 'path' | 'version'>): string {
  return `Loader Chain needs Node ${OLDEST_NODE} or later, and ${path} is ${version}.`;
}

/** The notice that another Node was used because the project's own is too old. */
export function describeNodeInUse(node: NodeInfo | undefined): string[] {
  if (!node?.insteadOf) return [];
  return [
    `This ran on Node ${node.version}. The project's own is ${node.insteadOf}, and Loader Chain needs ${OLDEST_NODE} or later. The setting loaderChain.nodePath chooses another.`,
  ];
}
