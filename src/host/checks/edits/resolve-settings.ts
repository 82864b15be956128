// Edits to a config's `resolve` that lead a request to the file that it nearly names.
import type { NearMiss } from '../../../model/evidence';
import type { Repair } from '../../../model/repair';
import type { Trace } from '../../../model/trace';
import { relativeTo, setInConfig } from './changes';

/** Nothing where only another request would do. */
export function settingToReach({ how, file, alias }: NearMiss, root: Trace): Repair | undefined {
  if (alias) {
    const { name, target } = alias;
    return {
      title:
        how === 'relative-alias'
          ? `Make the alias '${name}' an absolute path`
          : `Add the alias '${name}' for ${relativeTo(root.setup?.root, target)}`,
      changes: [{ type: 'set-path', path: ['resolve', 'alias', name], target }],
    };
  }
  if (how === 'modules') {
    const [path, value] = [['resolve', 'modules'], 'node_modules'];
    const title = `Add '${value}' to resolve.modules`;
    return { title, changes: [{ type: 'append-field', path, value, orElse: [] }] };
  }
  const { name, version } = root.engine;
  const hasWebpack5Resolver = name !== 'builtin' && !(name === 'webpack' && version < '5');
  const extension = /\.\w+$/.exec(file)?.[0] ?? '';
  if (how === 'extension') {
    const orElse = hasWebpack5Resolver ? ['...'] : ['.wasm', '.mjs', '.js', '.json'];
    const path = ['resolve', 'extensions'];
    const title = `Add '${extension}' to resolve.extensions`;
    return { title, changes: [{ type: 'append-field', path, value: extension, orElse }] };
  }
  if (how !== 'compiled-name' || !hasWebpack5Resolver) return undefined;
  const compiled = extension.replace(/tsx?$/, 'js');
  const value = [...new Set([compiled.replace('js', 'ts'), extension, compiled])];
  const title = `Let resolve.extensionAlias map '${compiled}' to '${extension}'`;
  return setInConfig(['resolve', 'extensionAlias', compiled], value, title);
}
