import type { Explorer, Reached } from '../../../engines/explorer';
import { untracked } from '../../../engines/recorder/untracked';
import { readText } from '../../../source/files';
import { COMPILERS } from './routes';

const ROLES: Record<string, string | undefined> = {
  rsc: 'server component',
  'action-browser': 'server action',
  api: 'API route',
  'api-node': 'API route',
  'api-edge': 'API route',
  middleware: 'middleware',
  instrument: 'instrumentation',
};

function roleOf(compiler: (typeof COMPILERS)[number], { layer = '', file = '' }: Reached): string {
  if (compiler === 'client') return 'browser';
  const role = /[\\/]route\.\w+$/.test(file)
    ? 'route handler'
    : (ROLES[layer] ?? 'server rendering');
  return compiler === 'edge-server' ? `edge, ${role}` : role;
}

function directiveOf(file: string | undefined): string | undefined {
  const text = (file && untracked(() => readText(file))) ?? '';
  const code = text.slice(0, 10_000).replace(/\/\*[^]*?\*\/|\/\/.*/g, '');
  return /^\s*(?:['"]use strict['"];?\s*)?['"]use (client|server)['"]/.exec(code)?.[1];
}

/**
 * Next builds the server components first, and then adds each client component and style sheet that
 * they import to other layers and compilers. This explorer does the same, for one compiler's uses.
 */
export async function exploreLayers(
  own: number,
  explorerOf: (index: number) => Promise<Explorer>,
): Promise<Explorer> {
  const base = await explorerOf(own);
  const isClient = COMPILERS[own] === 'client';
  const explorers = new Map([[own, base]]);
  for (const index of isClient ? [1, 2] : []) explorers.set(index, await explorerOf(index));
  const compilerIndexes = new WeakMap<Reached, number>();

  /** Labels modules with their compiler, and adds those that Next would pass to another layer. */
  const adopt = async (index: number, all: Reached[]): Promise<Reached[]> => {
    const adopted: Reached[] = [];
    for (const reached of all) {
      const compiler = COMPILERS[index] ?? 'server';
      const { file, layer, issuer, request, root } = reached;
      compilerIndexes.set(reached, index);
      Object.assign(reached, {
        identity: `${compiler} ${reached.identity}`,
        role: roleOf(compiler, reached),
        isElsewhere: index !== own,
      });
      adopted.push(reached);
      if (file === undefined || issuer === file) continue;

      const handOn = async (to: number, toLayer: string) => {
        const added = (await explorers.get(to)?.alone(file, toLayer)) ?? [];
        adopted.push(
          ...(await adopt(
            to,
            added.map((it) => Object.assign(it, { issuer, request, root })),
          )),
        );
      };
      if (layer === 'rsc' && (/\.(s?css|sass)$/.test(file) || directiveOf(file) === 'client')) {
        if (isClient) await handOn(own, 'app-pages-browser');
        // Server rendering has no use for a server component's style sheets.
        else if (directiveOf(file) === 'client') await handOn(index, 'ssr');
      } else if (layer === 'ssr' && directiveOf(file) === 'server') {
        await handOn(index, 'action-browser');
      }
    }
    return adopted;
  };
  const homeOf = (reached: Reached) => {
    const index = compilerIndexes.get(reached) ?? own;
    return { index, explorer: explorers.get(index) ?? base };
  };

  const { rules, aliases, provided, outputFolder } = base;
  return {
    ...{ rules, aliases, provided, outputFolder },
    async roots(kind) {
      const roots: Reached[] = [];
      for (const [index, explorer] of kind === 'entry' ? explorers : []) {
        const found = await explorer.roots(kind);
        roots.push(
          ...(await adopt(
            index,
            found.filter(({ layer }) => index === own || layer === 'rsc'),
          )),
        );
      }
      return roots;
    },
    alone: async (file, layer) => adopt(own, await base.alone(file, layer)),
    async parse(reached, code, wants) {
      const { index, explorer } = homeOf(reached);
      // Among server components, a client component is only a reference to itself.
      const isReference = reached.layer === 'rsc' && directiveOf(reached.file) === 'client';
      return isReference ? [] : adopt(index, await explorer.parse(reached, code, wants));
    },
    async run(reached, wants) {
      const { index, explorer } = homeOf(reached);
      const outcome = await explorer.run(reached, wants);
      return { ...outcome, reached: await adopt(index, outcome.reached) };
    },
  };
}
