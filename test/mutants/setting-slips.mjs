// Slips in any config or settings file: a misspelt key, a wrong value, or a form of webpack 4.
import { parse, parseExpressionAt } from 'acorn';
import { ancestor } from 'acorn-walk';

const keyOf = (node) => node?.type === 'Property' && (node.key.name ?? node.key.value);
/** Their keys and values are the project's own names, or matter to no build. */
const FREE = ['alias', 'shared', 'entry', 'devServer', 'remotes', 'exposes'];

/** `random` picks the letters that a misspelling changes. Gives each slip's name and the file's new text. */
export function settingSlipsIn(text, file, random) {
  const slips = [];
  const source = ({ start, end }) => text.slice(start, end);
  const add = (kind, node, replacement, end = node.end) => {
    const line = text.slice(0, node.start).split('\n').length;
    const name = `${kind} ${source(node).replace(/\s+/g, ' ').slice(0, 50)} (${file}:${line})`;
    slips.push({ kind, name, text: text.slice(0, node.start) + replacement + text.slice(end) });
  };
  const misspell = (kind, node) => {
    const word = [...source(node).matchAll(/[a-z]{5,}/gi)].at(-1);
    if (!word) return;
    const at = word.index + 1 + Math.floor(random() * (word[0].length - 2));
    add(kind, node, source(node).slice(0, at) + source(node).slice(at + 1));
  };

  const isJson = /\.json$|rc$/.test(file);
  const options = { ecmaVersion: 'latest', sourceType: 'module' };
  ancestor(isJson ? parseExpressionAt(text, 0, options) : parse(text, options), {
    Property(field, ancestors) {
      const { key, value } = field;
      const inPlugin = ancestors.some(({ type }) => type === 'NewExpression');
      if (inPlugin || field.shorthand || ancestors.some((it) => FREE.includes(keyOf(it)))) return;
      misspell('key', key);
      if (typeof value.value === 'string' && keyOf(field) !== 'loader') misspell('value', value);
      if (keyOf(field) === 'options') add('old form', key, 'query');
      if (keyOf(field) === 'path') add('relative', value, "'dist'");
      const items = value.elements ?? [];
      if (keyOf(field) === 'use' && items.length > 1) {
        add('old form', key, random() < 0.5 ? 'loaders' : 'loader');
      }
      if (!isJson || !['presets', 'plugins'].includes(keyOf(field))) return;
      items.forEach((item, index) => {
        misspell('value', item.elements?.[0] ?? item);
        const rest = items.filter((_, other) => other !== index).map(source);
        add(`drop ${source(item).slice(0, 30)} from`, value, `[${rest.join(', ')}]`);
      });
    },
  });
  return slips;
}
