// Finds where each of a rule's loaders is written, in whichever way the config puts the rule together.
import type { AnyNode, ArrayExpression, CallExpression } from 'acorn';
import { escapeRegExp } from '../../model/format';
import { knownLoader } from '../../model/loaders';
import { NotEditable, type ListedLoader } from '../../model/suggestion';
import { dottedName, stringValue } from '../literal';
import { isFunctionNode } from '../node-kinds';
import { fieldOf, literalsOf, sourcesOf, type Code } from './follow';
import { itemsOf } from './lists';

/** A loader's item in a list. With no list, it is a rule's whole `use`, or the rule with its `loader`. */
export interface Entry extends Code {
  list?: ArrayExpression;
}

export function findEntry(rule: Code, loader: ListedLoader): Entry {
  const { name, position, count, repeats = 0 } = loader;
  const lists = listsIn(rule);
  const [first] = lists;
  const items = first ? itemsOf(first.node) : [];
  const isWrittenOut = (node: AnyNode) => first && !isGroup({ ...first, node });
  const byPosition =
    rule.node.type === 'ObjectExpression' && lists.length === 1 && items.length === count;
  if (first && byPosition && items.every(isWrittenOut) && items[position]) {
    return { draft: first.draft, node: items[position], list: first.node };
  }

  const named = lists.flatMap(({ draft, node: list }) =>
    itemsOf(list)
      .map((node) => ({ draft, node, list }))
      .filter((it) => !isGroup(it) && spellingOf(it, name)),
  );
  const alone = literalsOf(rule, 'ObjectExpression').flatMap(({ draft, node }): Entry[] => {
    const use = fieldOf(node, 'use');
    const entry = { draft, node: use?.value ?? node };
    // What a function from a package makes of a loader's name is not known.
    const isOpaque =
      use?.value.type === 'CallExpression' &&
      !/\.(resolve|join)$/.test(draft.textOf(use.value.callee)) &&
      literalsOf(entry, 'ObjectExpression').length === 0;
    const hasLoader = use ? !isOpaque && !isGroup(entry) : fieldOf(node, 'loader');
    return count === 1 && hasLoader ? [entry] : [];
  });
  const entry = rule.draft.drafts.choose([...named.slice(repeats), ...alone]);
  if (!entry) throw new NotEditable(`the config computes the loaders of ${loader.rule}`);
  return entry;
}

/** The object or the name by which an entry stands for a loader, if it does. */
export function spellingOf(entry: Code, name: string): Code | undefined {
  const stem = escapeRegExp(name.replace(/\.[cm]?js$/, ''));
  const asString = new RegExp(`(^|/)${stem}(\\.[cm]?js)?($|[?/])`);
  return sourcesOf(entry).find(({ draft, node }) => {
    const field = node.type === 'ObjectExpression' ? fieldOf(node, 'loader') : undefined;
    if (field) return spellingOf({ draft, node: field.value }, name);
    if (dottedName(node)?.endsWith('.loader')) return knownLoader(name).role === 'extracts-css';
    return asString.test(stringValue(node) ?? '');
  });
}

/** It stands for several loaders, or for none. */
export function isGroup(item: Code): boolean {
  return item.node.type === 'SpreadElement' || literalsOf(item, 'ArrayExpression').length > 0;
}

/** The arrays that a rule's loaders may be listed in, and the arguments of the helpers that make them. */
function listsIn(code: Code, found = new Map<AnyNode, Code<ArrayExpression>>()) {
  for (const { draft, node } of sourcesOf(code)) {
    const use = node.type === 'ObjectExpression' ? fieldOf(node, 'use') : undefined;
    if (use) listsIn({ draft, node: use.value }, found);
    if (found.has(node)) continue;
    if (node.type === 'ArrayExpression') {
      found.set(node, { draft, node });
      for (const item of itemsOf(node)) listsIn({ draft, node: item }, found);
    } else if (node.type === 'CallExpression' && takesLoaders({ draft, node })) {
      found.set(node, argumentsOf({ draft, node }));
    }
  }
  return [...found.values()];
}

/** A function of the project's own, or one that adds to a list. */
function takesLoaders({ draft, node: { callee } }: Code<CallExpression>): boolean {
  const isOwn = sourcesOf({ draft, node: callee }).some(({ node }) => isFunctionNode(node));
  return /\.(push|unshift|concat)$/.test(draft.textOf(callee)) || isOwn;
}

/** A call's arguments, in the shape of an array, so that they are changed in the same ways. */
export function argumentsOf({ draft, node }: Code<CallExpression>): Code<ArrayExpression> {
  const start = draft.text.indexOf('(', node.callee.end);
  return {
    draft,
    node: { type: 'ArrayExpression', start, end: node.end, elements: node.arguments },
  };
}
