// Finds where a rule, the config or one of their settings is written.
import type { AnyNode } from 'acorn';
import type { RefusedSetting, SourceLocation } from '../../model/failure';
import { keysOf } from '../../model/format';
import { NotEditable, type ListedLoader } from '../../model/suggestion';
import { configIn } from './config';
import { Drafts } from './draft-file';
import { fieldOf, literalsOf, type Code } from './follow';
import { optionsHolderOf } from './loader-lists';

/** How many places are tried where the text leaves several open. */
export const MOST_GUESSES = 3;

/** Where the config and its rules are written. */
export interface Places {
  /** The config that the build names, or the settings of the tool that makes it. */
  config?: string;
  /** The user's rules, by their paths. */
  rules: Map<string, SourceLocation>;
  /** Unsaved files, as base64. */
  overlays?: Record<string, string>;
}

export type Located = Pick<RefusedSetting, 'location' | 'isComputed'>;

/** A rule's object, or else the call of the helper that makes it from its pattern. */
export function findRule(path: string, { rules }: Places, drafts: Drafts): Code {
  const location = rules.get(path);
  const computed = new NotEditable(`the config computes ${path}`);
  if (location?.line === undefined) throw computed;
  const draft = drafts.open(location.file);
  const offset = draft.offsetOf(location);
  const [start] = draft.nodes(
    (it) => (it.type === 'ObjectExpression' || it.type === 'Literal') && it.start === offset,
  );
  const node = [start ?? [], start ? draft.ancestorsOf(start) : []]
    .flat()
    .find((it) => it.type === 'ObjectExpression' || it.type === 'CallExpression');
  if (!node) throw computed;
  return { draft, node };
}

export function findConfig(places: Places, drafts: Drafts): Code {
  const [path, rule] = [...places.rules].find(([, it]) => it.line !== undefined) ?? [];
  const file = places.config ?? rule?.file;
  if (file === undefined) throw new NotEditable('the project has no config of its own');
  const inRule = path === undefined ? undefined : findRule(path, places, drafts);
  return configIn(drafts.open(file), inRule);
}

/** `path` leads from the top of the config as it was evaluated. */
export function locateSetting(path: string[], places: Places): Located {
  const rule = [...places.rules]
    .filter(([it, { line }]) => line !== undefined && startsWith(path, keysOf(it)))
    .at(-1)?.[0];
  const rest = path.slice(rule === undefined ? 0 : keysOf(rule).length);
  return locate(places, rest, (drafts) =>
    rule === undefined ? findConfig(places, drafts) : findRule(rule, places, drafts),
  );
}

export function locateOption(loader: ListedLoader, path: string[], places: Places): Located {
  return locate(places, ['options', ...path], (drafts) =>
    optionsHolderOf(() => findRule(loader.rule, places, drafts), loader),
  );
}

export const startsWith = (path: string[], start: string[]): boolean =>
  start.every((key, index) => key === path[index]);

function locate(places: Places, path: string[], findTop: (drafts: Drafts) => Code): Located {
  let nearest: SourceLocation | undefined;
  for (let guess = 0; guess < MOST_GUESSES; guess++) {
    try {
      const top = findTop(new Drafts(places.overlays, guess));
      const found = [top, ...nodesAlong(top, path)];
      const { draft, node } = found.at(-1) ?? top;
      if (found.length > path.length) return { location: draft.locationOf(node) };
      nearest ??= draft.locationOf(node);
    } catch (error) {
      if (!(error instanceof NotEditable)) throw error;
    }
  }
  const { config } = places;
  return {
    location: nearest ?? (config === undefined ? undefined : { file: config }),
    isComputed: true,
  };
}

/** The field or the item for each key of a path, as far as the text has them. */
export function nodesAlong(owner: Code, path: string[]): Code[] {
  const [key, ...rest] = path;
  const next = key === undefined ? undefined : (itemAt(owner, key) ?? fieldAt(owner, path));
  if (!next) return [];
  const value: AnyNode = next.node.type === 'Property' ? next.node.value : next.node;
  return [next, ...nodesAlong({ ...next, node: value }, rest)];
}

/** Of the objects that a value may be made of, the one that has most of the path. */
function fieldAt(owner: Code, [key = '', ...rest]: string[]): Code | undefined {
  const fields = literalsOf(owner, 'ObjectExpression').flatMap(({ draft, node: object }) => {
    const node = fieldOf(object, key);
    return node ? { draft, node, depth: nodesAlong({ draft, node: node.value }, rest).length } : [];
  });
  return fields.sort((a, b) => b.depth - a.depth)[0];
}

/** After a spread, an index in the text is not the one that the list has. */
function itemAt(owner: Code, key: string): Code | undefined {
  const [list] = /^\d+$/.test(key) ? literalsOf(owner, 'ArrayExpression') : [];
  const items = list?.node.elements.slice(0, Number(key) + 1) ?? [];
  const node = items[Number(key)];
  const isExact = items.every((it) => it?.type !== 'SpreadElement');
  return list && node && isExact ? { draft: list.draft, node } : undefined;
}
