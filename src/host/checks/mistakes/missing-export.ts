import path from 'node:path';
import { closest, distance } from 'fastest-levenshtein';
import { textOf, type Content } from '../../../model/content';
import type { Ask, NearMiss } from '../../../model/evidence';
import { baseName, escapeRegExp, isInstalled, listed } from '../../../model/format';
import { asRecord } from '../../../model/guards';
import { knownLoader } from '../../../model/loaders';
import type { Advice, Value } from '../../../model/suggestion';
import { blockOf, inputOf, type Loader, type Trace } from '../../../model/trace';
import { parseSource } from '../../../source/syntax';
import {
  firstLine,
  loaderSteps,
  type Check,
  type FindingDraft,
  type FindingDrafts,
} from '../check';
import { applySetting, replaceAt, setOption } from '../edits/changes';
import { toLeftoverAsset } from '../edits/makers';
import { patternForExtension } from '../edits/path-patterns';
import { settingToReach } from '../edits/resolve-settings';
import { cssLoaderOf, extensionOf, isLeftoverAsset, isScript } from '../facts/languages';
import { findShadowedScript } from '../facts/near-misses';

interface Facts {
  shadowedScript?: NearMiss;
}

export const missingExport: Check<Facts> = {
  code: 'missing-export',
  stage: 'exports',
  symptomOf: ['earlier-error', 'module-type-mismatch', 'setting-needed'],
  edits: [toLeftoverAsset],
  gather: (trace, disk) => ({ shadowedScript: findShadowedScript(trace, disk) }),
  detect(trace, root, { shadowedScript }) {
    if (blockOf(trace) !== undefined && trace.via) return emptiedBlock(trace, root);
    if (trace.error || trace.via || isInstalled(trace.issuer ?? '')) return [];
    const { exports, asks: all = [] } = trace.linkage ?? {};
    // `require` of JSON or an asset returns a plain value, which also has its prototype's members.
    const asks = all.filter(
      ({ text }) => !text.startsWith('require') || trace.moduleType.startsWith('javascript'),
    );
    const missingMembers = [missingClassNames(trace, root), membersOfUrl(trace)].flat();
    if (!exports || missingMembers.length > 0) return missingMembers;
    const offered = exports.names.filter((it) => !exports.empty.includes(it));
    const lacks = (name: string) =>
      !offered.includes(name) && (name === 'default' || !exports.isOpen) && name !== '__esModule';
    return asks.flatMap((ask): FindingDrafts => {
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
        ...(shadowedScript
          ? reachScript(shadowedScript, ask, trace, root)
          : adviceFor(name, ask, offered, trace, root)),
        explains: isLackOf(name, trace),
        evidence: [
          `The importer has: ${firstLine(ask.text.replace(/\s+/g, ' '))}`,
          `The module's exports are: ${exports.names.slice(0, 40).join(', ') || 'none'}`,
        ],
      };
    });
  },
};

/**
 * Advice for a request without an extension that resolved to a style sheet or an asset, instead of
 * the script beside it.
 */
function reachScript(
  script: NearMiss,
  ask: Ask,
  trace: Trace,
  root: Trace,
): Partial<FindingDraft> & Advice {
  const { rawRequest, resourcePath } = trace;
  const setting = settingToReach(script, root);
  const write = `Write ${script.relative}`;
  return {
    problem: `${baseName(ask.location.file)} asks for ${rawRequest}, and gets ${baseName(resourcePath)} in place of ${baseName(script.file)}: resolve.extensions ${setting ? 'lacks' : `tries ${path.extname(resourcePath)} before`} ${path.extname(script.file)}.`,
    loaderIndex: undefined,
    fix: setting ? `${setting.title}, or write the name with its extension.` : `${write}.`,
    suggestions: [
      setting,
      { ...replaceAt(write, ask.location, rawRequest, script.relative), request: script.relative },
    ],
  };
}

function isLackOf(name: string, { issuer, rawRequest }: Trace): FindingDraft['explains'] {
  return ({ module, request, exportName }) =>
    module === issuer && request === rawRequest && exportName === name;
}

/** Finds an importer that reads members of a file as data, but gets its URL. */
function membersOfUrl(trace: Trace): FindingDrafts {
  const isLacking = (name: string) => name !== 'default' && !(name in String.prototype);
  const ask = trace.linkage?.asks.find(({ members }) => members?.some(isLacking));
  // A script that has become an asset has a finding of its own.
  if (!ask || !isLeftoverAsset(trace) || isScript(trace)) return [];
  const { typeRule = '' } = trace.evidence ?? {};
  return {
    severity: 'warning',
    location: ask.location,
    problem: `${baseName(ask.location.file)} reads ${ask.members?.find(isLacking) ?? ''} of ${baseName(trace.resourcePath)}, which is undefined: ${typeRule} matches every file that no earlier rule does, and made the file a string.`,
    fix: `Give .${extensionOf(trace)} files a rule before that one, with a loader that reads them.`,
    evidence: [`The importer has: ${firstLine(ask.text)}`, `The type is ${trace.moduleType}`],
  };
}

/**
 * Whether a name may be a type. Types are erased from both the import and the export, and a
 * declaration file may add any.
 */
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

function adviceFor(name: string, ask: Ask, offered: string[], trace: Trace, root: Trace): Advice {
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
      suggestions: [setModulesOption('exportLocalsConvention', 'camel-case')],
    };
  }
  if (name === 'default' && named.length > 0) {
    const binding = /^import\s+([\w$]+)\s+from/.exec(ask.text)?.[1] ?? '';
    const isExport = named.includes(binding);
    return {
      fix: isExport
        ? `Import it by its name: { ${binding} }.`
        : `Import the names, or all of them with import * as${cssLoader ? `. Or set ${cssLoader.name}'s modules.namedExport to false` : ''}.`,
      suggestions: [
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
      suggestions: [rewrite(`Import ${likeliest} as ${name}`, inBraces, `${likeliest} as $&`)],
    };
  }
  if (cssLoader && named.length === 0) {
    return {
      fix: `Only a CSS module has names: call the file *.module.css, or set ${cssLoader.name}'s modules. Otherwise import it with no name.`,
      suggestions: [setOption(root, cssLoader, ['modules'], true)],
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
      suggestions: [
        setModulesOption('namedExport', true),
        isOwnName &&
          rewrite(`Import ${name} as the default`, /^(import\s+)\{\s*([\w$]+)\s*\}/, '$1$2'),
      ],
    };
  }
  return { fix: 'Export it, or correct the import.' };
}

/** Members that loaders export beside the class names. */
const NO_CLASS = /^(use|unuse|locals|toString|hasOwnProperty|_\w+)$/;

const withoutStyle = (name: string) => name.replace(/[-_]/g, '').toLowerCase();

/** Without `auto`, a new `modules` object would turn every style sheet into a CSS module. */
function setCssModulesOption(root: Trace, loader: Loader | undefined, key: string, value: Value) {
  return asRecord(loader?.options).modules === undefined
    ? setOption(root, loader, ['modules'], { auto: true, [key]: value })
    : setOption(root, loader, ['modules', key], value);
}

/** The members that an importer reads of a CSS module's default export, and that it lacks. */
function missingClassNames(trace: Trace, root: Trace): FindingDraft[] {
  const { classNames, asks = [] } = trace.linkage ?? {};
  const loader = cssLoaderOf(trace);
  return asks.flatMap(({ members = [], location, text }) => {
    const lacking = members.filter(
      (it) => classNames?.includes(it) === false && !NO_CLASS.test(it),
    );
    const spellingOf = (name: string) =>
      classNames?.find((it) => withoutStyle(it) === withoutStyle(name));
    const name = lacking.find(spellingOf) ?? lacking[0];
    if (name === undefined || !classNames) return [];
    const exported = spellingOf(name);
    // `camel-case` exports each name in both spellings.
    const conventions = textOf(trace.source).includes(name)
      ? ['as-is', 'camel-case']
      : ['camel-case'];
    const problem = `${baseName(location.file)} reads ${name} of ${baseName(trace.resourcePath)}, which is undefined.`;
    const evidence = [
      `The importer has: ${firstLine(text)}`,
      `The class names are: ${listed(classNames.slice(0, 40)) || 'none'}`,
    ];
    // A class without rules in the style sheet is common and harmless, so it is only a warning.
    if (exported === undefined) {
      return {
        severity: 'warning' as const,
        location,
        evidence,
        problem,
        fix: 'Add that class to the sheet, or stop reading it.',
      };
    }
    return {
      location,
      evidence,
      problem: `${problem} The class is exported as ${exported}.`,
      fix: `Set ${loader?.name ?? 'the loader'}'s modules.exportLocalsConvention to '${conventions[0] ?? ''}', or read ${exported}.`,
      suggestions: conventions.map((it) =>
        setCssModulesOption(root, loader, 'exportLocalsConvention', it),
      ),
    };
  });
}

const statementsOf = (content: Content | undefined) =>
  content && parseSource(textOf(content), 'ts')?.body;

/**
 * Finds a `<script>` block that TypeScript emptied: it compiles only files with its own extensions,
 * and the block's ends in `.vue`.
 */
function emptiedBlock(trace: Trace, root: Trace): FindingDrafts {
  const at = loaderSteps(trace).find(
    ({ step, stepIndex, loader }) =>
      knownLoader(loader.name).compiler === 'TypeScript' &&
      statementsOf(inputOf(trace, stepIndex))?.some(
        ({ type }) => type === 'ExportDefaultDeclaration',
      ) &&
      step.output &&
      !textOf(step.output).includes('default'),
  );
  if (!at) return [];
  const { stepIndex, loader } = at;
  const extension = /\.(\w+)$/.exec(trace.resourcePath)?.[1] ?? '';
  const value = [patternForExtension(extension)];
  return {
    stepIndex,
    problem: `${loader.name} left nothing of the script of ${baseName(trace.resourcePath)}, so the component is empty. TypeScript does not compile a .${extension} file.`,
    ...applySetting(root, loader, { path: ['appendTsSuffixTo'], value }),
    evidence: ['Its input has a default export', 'Its output has none'],
  };
}
