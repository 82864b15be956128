// Every single slip that can be made in a config's text. It knows the kinds of slip, and no project.
import { parse } from 'acorn';
import { ancestor } from 'acorn-walk';

const LOADER = /^(builtin:)?[\w-]+-loader$|^\.\/loaders\/|^\.\/shout/;
/** What one might write for an extension that stands alone in its pattern. */
const OTHER_SPELLING = {
  scss: 'sass',
  ts: 'tsx',
  yaml: 'yml',
  txt: 'text',
  css: 'pcss',
  jsx: 'js',
};

const keyOf = (node) => node?.type === 'Property' && (node.key.name ?? node.key.value);
const itemsOf = (node) => node.elements ?? node.arguments ?? node.properties;

function isLoader(node) {
  if (node.type === 'ObjectExpression') {
    const keys = node.properties.map(keyOf);
    return keys.includes('loader') && !keys.includes('test');
  }
  return node.type === 'Literal' ? LOADER.test(node.value) : node.property?.name === 'loader';
}

/** `random` picks the letters that a misspelling changes. Gives each slip's name and the file's new text. */
export function slipsIn(text, random) {
  const slips = [];
  const source = ({ start, end }) => text.slice(start, end);
  const brief = (node) => source(node).replace(/\s+/g, ' ').slice(0, 50);
  const add = (kind, node, start, end, replacement) => {
    const line = text.slice(0, node.start).split('\n').length;
    slips.push({
      kind,
      name: `${kind} ${brief(node)} (line ${line})`,
      text: text.slice(0, start) + replacement + text.slice(end),
    });
  };
  const remove = (kind, node) =>
    add(kind, node, node.start, node.end + /^(\s*,)?/.exec(text.slice(node.end))[0].length, '');

  const inList = (list, ancestors) => {
    if (list.callee?.name === 'require') return;
    const key = keyOf(ancestors.at(-2));
    itemsOf(list).forEach((item, index, all) => {
      if (isLoader(item)) {
        remove('drop', item);
        add('double', item, item.end, item.end, `, ${source(item)}`);
        const next = all[index + 1];
        if (next)
          add(
            'swap',
            item,
            item.start,
            next.end,
            source(next) + text.slice(item.end, next.start) + source(item),
          );
      }
      const kind = {
        include: 'narrow',
        extensions: 'extension',
        plugins: 'plugin',
        presets: 'option',
        transpilePackages: 'option',
      }[key];
      if (kind) remove(kind, item);
    });
  };

  ancestor(parse(text, { ecmaVersion: 'latest', sourceType: 'module' }), {
    ArrayExpression: inList,
    CallExpression: inList,
    ObjectExpression(object, ancestors) {
      const keys = ancestors.map(keyOf);
      for (const field of object.properties) {
        if (keys.includes('alias')) remove('alias', field);
        else if (keys.includes('options') || /^(options|type)$/.test(keyOf(field)))
          remove('option', field);
      }
    },
    Literal(node, ancestors) {
      if (ancestors.at(-2).callee?.name === 'require') return;
      const written = source(node);
      if (LOADER.test(node.value) && !node.regex) {
        const stem = /[a-z]{4,}(?=(\.js)?['"]$)/.exec(written);
        const at = stem.index + 1 + Math.floor(random() * (stem[0].length - 2));
        const slipped = random() < 0.5 ? written[at + 1] + written[at] : written[at + 1];
        if (written[at] !== written[at + 1])
          add('misspell', node, node.start + at, node.start + at + 2, slipped);
      }
      const [, group, single] =
        (node.regex && /^\/\\\.(?:\((.*)\)|([\w?]+))\$\//.exec(written)) || [];
      const narrowed = group
        ? group.split('|').map((_, index, all) => all.toSpliced(index, 1).join('|'))
        : [single?.includes('?') ? single.replace(/.\?/, '') : OTHER_SPELLING[single]];
      for (const to of narrowed.filter(Boolean)) {
        add(`narrow to ${to}`, node, node.start, node.end, written.replace(group ?? single, to));
      }
    },
  });
  return slips;
}
