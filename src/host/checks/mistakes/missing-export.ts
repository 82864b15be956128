import { closest, distance } from 'fastest-levenshtein';
import { textOf } from '../../../model/content';
import type { Ask } from '../../../model/evidence';
import { baseName, escapeRegExp, isInstalled, listed } from '../../../model/format';
import type { Remedy, Value } from '../../../model/repair';
import { blockOf, type Trace } from '../../../model/trace';
import { cssLoaderOf, missingClassNames, setCssModulesOption } from './class-names';
import { firstLine, type Detector, type Drafts } from '../check';
import { emptiedBlock } from './emptied-block';
import { extensionOf, isLeftoverAsset, isScript } from '../facts/languages';
import { replaceAt, setOption } from '../edits/changes';

export const missingExport: Detector = {
  code: 'missing-export',
  stage: 'exports',
  symptomOf: ['earlier-error', 'module-type-mismatch', 'setting-needed'],
  detect(trace, root) {
    if (blockOf(trace) !== undefined && trace.via) return emptiedBlock(trace, root);
    const { exports, asks: all = [] } = trace.linkage ?? {};
    // What `require` gives has its prototype's members too.
    const asks = all.filter(
      ({ text }) => !text.startsWith('require') || trace.moduleType.startsWith('javascript'),
    );
    if (trace.error || trace.via || isInstalled(trace.issuer ?? '')) return [];
    const missingMembers = [missingClassNames(trace, root), membersOfUrl(trace)].flat();
    if (!exports || missingMembers.length > 0) return missingMembers;
    const offered = exports.names.filter((it) => !exports.empty.includes(it));
    const lacks = (name: string) =>
      !offered.includes(name) && (name === 'default' || !exports.isOpen) && name !== '__esModule';
    return asks.flatMap((ask): Drafts => {
      const name = ask.names.find((it) => lacks(it) && !mayBeType(it, ask, trace));
      if (name === undefined) return [];
      const file = baseName(trace.resourcePath);
      const what = name === 'default' ? 'the default export' : name;
      const state = exports.empty.includes(name) ? 'which is undefined' : 'which it does not have';
      const gives =
        offered.length > 0
          ? `It exports ${listed(offered.slice(0, 8))}${offered.length > 8 ? ', and more' : ''}.`
          : 'It exports nothing.';
      return {
        // Code may read a member of a script only to see whether it is there.
        severity:
          isScript(trace) && (ask.form === 'namespace' || ask.text.startsWith('require'))
            ? 'warning'
            : 'error',
        location: ask.location,
        loaderIndex: trace.loaders.length > 0 ? 0 : undefined,
        problem: `${baseName(ask.location.file)} imports ${what} of ${file}, ${state}. ${gives}`,
        ...remedyFor(name, ask, offered, trace, root),
        evidence: [
          `The importer has: ${firstLine(ask.text.replace(/\s+/g, ' '))}`,
          `The module's exports are: ${exports.names.slice(0, 40).join(', ') || 'none'}`,
        ],
      };
    });
  },
};

/** The importer takes the file for data, and gets its URL. */
function membersOfUrl(trace: Trace): Drafts {
  const isLacking = (name: string) => name !== 'default' && !(name in String.prototype);
  const ask = trace.linkage?.asks.find(({ members }) => members?.some(isLacking));
  // A script that has become an asset has a finding of its own.
  if (!ask || !isLeftoverAsset(trace) || isScript(trace)) return [];
  const { typeRule = '' } = trace.evidence ?? {};
  return {
    severity: 'warning',
    location: ask.location,
    problem: `${baseName(ask.location.file)} reads ${ask.members?.find(isLacking) ?? ''} of ${baseName(trace.resourcePath)}, which is undefined: ${typeRule} catches whatever is left, and made the file a string.`,
    fix: `Give .${extensionOf(trace)} files a rule before that one, with a loader that reads them.`,
    evidence: [`The importer has: ${firstLine(ask.text)}`, `The type is ${trace.moduleType}`],
  };
}

/** Types are erased on both sides, and a declaration file may add any. */
function mayBeType(name: string, { location }: Ask, trace: Trace): boolean {
  if (!isScript(trace) && !/\.(vue|svelte)$/.test(trace.resourcePath)) return false;
  const declared =
    name === 'default'
      ? 'default\\s+interface'
      : `\\b(type|interface|enum|namespace)\\b[^;=(]*\\b${escapeRegExp(name)}\\b`;
  const isTyped =
    /\.([cm]?tsx?|vue|svelte)$/.test(location.file) && !/\.[cm]?tsx?$/.test(trace.resourcePath);
  return new RegExp(declared).test(textOf(trace.source)) || (isTyped && /^[A-Z]/.test(name));
}

function remedyFor(name: string, ask: Ask, offered: string[], trace: Trace, root: Trace): Remedy {
  const rewrite = (title: string, pattern: RegExp, to: string) =>
    pattern.test(ask.text) &&
    replaceAt(title, ask.location, ask.text, ask.text.replace(pattern, to));
  const named = offered.filter((it) => it !== 'default');
  const cssLoader = cssLoaderOf(trace);
  const setModulesOption = (key: string, value: Value) =>
    setCssModulesOption(root, cssLoader, key, value);
  const camelCased = named.find(
    (it) => it.replace(/-+(\w)/g, (_, letter: string) => letter.toUpperCase()) === name,
  );

  if (cssLoader && camelCased !== undefined) {
    return {
      fix: `${cssLoader.name} keeps the name ${camelCased} as it is. Set its modules.exportLocalsConvention to 'camel-case'.`,
      repairs: [setModulesOption('exportLocalsConvention', 'camel-case')],
    };
  }
  if (name === 'default' && named.length > 0) {
    const binding = /^import\s+([\w$]+)\s+from/.exec(ask.text)?.[1] ?? '';
    const isExport = named.includes(binding);
    return {
      fix: isExport
        ? `Import it by its name: { ${binding} }.`
        : `Import the names, or all of them with import * as${cssLoader ? `. Or set ${cssLoader.name}'s modules.namedExport to false` : ''}.`,
      repairs: [
        isExport &&
          rewrite(`Import { ${binding} } by its name`, /^(import\s+)([\w$]+)/, '$1{ $2 }'),
        // Only for a CSS module can the namespace stand in for the default export.
        cssLoader &&
          rewrite(`Write import * as ${binding}`, /^(import\s+)(?=[\w$]+\s+from)/, '$1* as '),
        setModulesOption('namedExport', false),
      ],
    };
  }
  const likeliest = named.length > 0 ? closest(name, named) : undefined;
  if (
    likeliest !== undefined &&
    distance(name.toLowerCase(), likeliest.toLowerCase()) <= Math.min(2, name.length / 3)
  ) {
    const inBraces = new RegExp(`(?<=[{,]\\s*)${escapeRegExp(name)}(?=\\s*[,}])`);
    return {
      fix: `It may be ${likeliest} that is meant.`,
      repairs: [rewrite(`Import ${likeliest} as ${name}`, inBraces, `${likeliest} as $&`)],
    };
  }
  if (cssLoader && named.length === 0) {
    return {
      fix: `Only a CSS module has names: call the file *.module.css, or set ${cssLoader.name}'s modules. Otherwise import it with no name.`,
      repairs: [setOption(root, cssLoader, ['modules'], true)],
    };
  }
  if (offered.join() === 'default') {
    const isOwnName =
      isScript(trace) &&
      !trace.moduleType.startsWith('asset') &&
      new RegExp(
        `export\\s+default\\s+(async\\s+)?((function|class)\\s+)?${escapeRegExp(name)}\\b`,
      ).test(textOf(trace.source));
    return {
      fix: cssLoader
        ? `Import its default, or set ${cssLoader.name}'s modules.namedExport to true.`
        : 'Import its default, or use a loader that gives that name.',
      repairs: [
        setModulesOption('namedExport', true),
        isOwnName &&
          rewrite(`Import ${name} as the default`, /^(import\s+)\{\s*([\w$]+)\s*\}/, '$1$2'),
      ],
    };
  }
  return { fix: 'Export it, or correct the import.' };
}
