// Edits to a config's `resolve` that make a request resolve to the file that it nearly names.
import type { NearMiss } from '../../../model/evidence';
import type { Suggestion } from '../../../model/suggestion';
import type { Trace } from '../../../model/trace';
import { setInConfig } from './changes';
import { relativeTo } from './path-patterns';

/** Undefined if no setting would help, so that the request itself must change. */
export function settingToReach(miss: NearMiss, root: Trace): Suggestion | undefined {
  const { how, file, alias, folder, rivals } = miss;
  if (folder !== undefined) {
    const path = ['resolve', 'modules'];
    return {
      title: `Add the folder ${relativeTo(root.setup?.root, folder)} to resolve.modules`,
      changes: [{ type: 'append-path', path, target: folder, orElse: ['node_modules'] }],
    };
  }
  if (alias) {
    const { name, target } = alias;
    const shown = relativeTo(root.setup?.root, target);
    const titles: Partial<Record<NearMiss['how'], string>> = {
      'relative-alias': `Make the alias '${name}' an absolute path`,
      'alias-target': `Point the alias '${name}' at ${shown}`,
    };
    return {
      title: titles[how] ?? `Add the alias '${name}' for ${shown}`,
      changes: [{ type: 'set-path', path: ['resolve', 'alias', name], target }],
    };
  }
  if (how === 'modules') {
    const [path, value] = [['resolve', 'modules'], 'node_modules'];
    const title = `Add '${value}' to resolve.modules`;
    return { title, changes: [{ type: 'append-field', path, value, orElse: [] }] };
  }
  const { name, version } = root.engine;
  const hasWebpack5Resolver = name !== 'builtin' && !(name === 'webpack' && parseInt(version) < 5);
  const extension = /\.\w+$/.exec(file)?.[0] ?? '';
  if (how === 'extension') {
    const orElse = hasWebpack5Resolver ? ['...'] : ['.wasm', '.mjs', '.js', '.json'];
    const path = ['resolve', 'extensions'];
    const title = `Add '${extension}' to resolve.extensions`;
    const change = { path, value: extension, orElse, before: rivals };
    return { title, changes: [{ type: 'append-field', ...change }] };
  }
  if (how !== 'compiled-name' || !hasWebpack5Resolver) return undefined;
  const compiled = extension.replace(/tsx?$/, 'js');
  const value = [...new Set([compiled.replace('js', 'ts'), extension, compiled])];
  const title = `Let resolve.extensionAlias map '${compiled}' to '${extension}'`;
  return setInConfig(['resolve', 'extensionAlias', compiled], value, title);
}
