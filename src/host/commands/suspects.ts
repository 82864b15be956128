import path from 'node:path';
import type { BuildResult, BuiltModule, Importer } from '../../model/build-report';
import { gistOf } from '../../model/check-report';
import { textOf } from '../../model/content';
import { isInstalled } from '../../model/format';
import { parseRequest, requestForFile, splitResource } from '../../model/request';
import { emptyTrace, type Trace } from '../../model/trace';
import { asksOf } from '../../source/asks';
import { readText } from '../../source/files';
import { readManifest, type Manifest } from '../../source/manifest';
import { nodeGlobalIn } from '../../source/node-globals';
import { isFreeByManifest } from '../checks/facts';
import { classNamesOf } from '../checks/facts/linkage';
import { addedFreeName } from '../checks/facts/unbound-names';
import { diagnose } from '../checks';
import * as languages from '../checks/facts/languages';

/** Imports that are alike in all that a finding could depend on, so that one stands for all. */
export interface Group {
  members: (Importer & { file: string })[];
  /** The build, or a sketch, has shown something wrong with them. */
  isSuspect: boolean;
}

/** Sorts the modules of a build into groups, by their chains and by what was seen as they were built. */
export class ModuleScreen {
  /** By file: the codes of the findings on its sketches, and the gist of its build errors. */
  private readonly symptoms = new Map<string, Set<string>>();
  private readonly texts = new Map<string, string>();
  private readonly manifests = new Map<string, Manifest | undefined>();
  private readonly classNames = new Map<string, string[]>();
  /** By file: its use of `process` or `Buffer`, which is a mistake only in some builds. */
  private readonly nodeGlobals = new Map<string, string | undefined>();
  private readonly sketched = new Set<string>();

  /**
   * A sketch is a trace with steps alone, recorded during a whole build. It has no rules and no type,
   * so a finding on it is only a reason to inspect the module in full.
   */
  read(sketch: Trace): void {
    const result = sketch.steps.findLast(({ output }) => output)?.output;
    this.sketched.add(sketch.resourcePath);
    const { resourcePath: file } = sketch;
    const isOwnScript = languages.isScript(sketch) && !isInstalled(file);
    const source = isOwnScript ? { text: readText(file) ?? '' } : undefined;
    const whole = { ...sketch, result, moduleType: 'javascript/auto' };
    const freeName = addedFreeName({ ...whole, source })?.name;
    this.note(file, [...symptomsIn(whole), ...(freeName ? [freeName] : [])]);
    if (isOwnScript) this.nodeGlobals.set(file, nodeGlobalIn(textOf(result))?.text);
    const classNames = classNamesOf(whole);
    if (classNames) this.classNames.set(file, classNames);
  }

  groups({ modules, errors, warnings, filesWithoutModule }: BuildResult): Group[] {
    const own = modules.filter(({ extracted }) => !extracted);
    for (const module of own) this.readUnsketched(module);
    // What one such file imports says nothing of the next, so each is a group of its own.
    for (const { resourcePath: file } of own.filter((it) => it.isUnparsed)) this.note(file, [file]);
    for (const problem of errors) {
      // A request that is no file, such as `node:path`, is its importer's problem.
      const file = [problem.module, problem.location?.file].find((it) => it && path.isAbsolute(it));
      this.note(file, [gistOf(problem)]);
    }
    const missingExports = [...errors, ...warnings].flatMap(({ module, message }) => {
      const [, name = '', request] =
        /export (\S+) .*was not found in '([^']+)'/.exec(message) ?? [];
      return request === undefined ? [] : [[`${module ?? ''}\n${request}`, name] as const];
    });
    const missing = new Map(missingExports);
    const nested = nestedChains(own);

    const groups = new Map<string, Group>();
    // The smallest of a group is the quickest to inspect.
    for (const module of own.toSorted((a, b) => a.size - b.size)) {
      const { resourcePath: file, loaders, type } = module;
      const symptoms = [...(this.symptoms.get(file) ?? [])].sort();
      for (const importer of module.importers.filter((it) => isOutermost(it, module))) {
        const missingName = missing.get(`${importer.issuer ?? ''}\n${importer.request}`);
        const isSuspect = symptoms.length > 0 || missingName !== undefined;
        const link = this.linkOf(module, importer);
        if (
          !isSuspect &&
          loaders.length === 0 &&
          isInstalled(file) &&
          type.startsWith('j') &&
          !link
        ) {
          continue;
        }
        const key = JSON.stringify([
          ...[loaders, type, /(\.module)?\.\w+$/.exec(file)?.[0], importer.layer, symptoms, link],
          [...(nested.get(file) ?? [])].sort(),
          module.onlyInWebpack,
          this.nodeGlobals.get(file),
          missingName && [missingName, /\.[cm]?[jt]sx?$/.test(file) && file],
          isInstalled(file) || [this.manifestOf(file)?.path, isAsWritten(importer, file)],
        ]);
        const group = groups.get(key) ?? { members: [], isSuspect };
        groups.set(key, group);
        group.members.push({ ...importer, file });
      }
    }
    const addSuspect = (reason: string, member: Group['members'][number]) => {
      const { file } = member;
      const key = JSON.stringify([reason, path.extname(file), this.manifestOf(file)?.path]);
      const group = groups.get(key) ?? { members: [], isSuspect: true };
      groups.set(key, group);
      group.members.push(member);
    };
    for (const member of own.flatMap((it) => this.droppedImports(it))) {
      addSuspect('dropped', member);
    }
    // A request that fails before it has a module leaves an error on no module, or on its importer.
    const mayLackModule = errors.some(
      ({ module, isEntry, message }) => (!module && !isEntry) || message.includes('No parser'),
    );
    for (const { file, issuer } of mayLackModule ? filesWithoutModule : []) {
      const context = path.dirname(issuer ?? file);
      addSuspect('no module', { file, issuer, request: requestForFile(file), context });
    }
    return [...groups.values()].sort((a, b) => Number(b.isSuspect) - Number(a.isSuspect));
  }

  /** Since 5.114, webpack does not even build a module whose bare import it is going to drop. */
  private droppedImports({ resourcePath: issuer, unbuilt = [] }: BuiltModule): Group['members'] {
    const context = path.dirname(issuer);
    const isWanted = (request: string) =>
      (!isInstalled(issuer) || /\.(?![cm]?js$)\w+$/.test(request)) &&
      asksOf(issuer, this.textOf(issuer), request).some(({ form }) => form === 'bare');
    // The module's own errors stand for the imports that do not resolve.
    return (this.symptoms.has(issuer) ? [] : unbuilt.filter(isWanted)).map((request) => ({
      request,
      issuer,
      context,
      file: path.resolve(context, request),
    }));
  }

  private note(file: string | undefined, symptoms: string[]): void {
    if (file === undefined || symptoms.length === 0) return;
    this.symptoms.set(file, new Set([...(this.symptoms.get(file) ?? []), ...symptoms]));
  }

  private textOf(file: string): string {
    const text = this.texts.get(file) ?? readText(file) ?? '';
    this.texts.set(file, text);
    return text;
  }

  private manifestOf(file: string): Manifest | undefined {
    const folder = path.dirname(file);
    if (!this.manifests.has(folder)) {
      this.manifests.set(
        folder,
        readManifest(folder) ?? (folder === file ? undefined : this.manifestOf(folder)),
      );
    }
    return this.manifests.get(folder);
  }

  /** Looks for a mix of module systems, which takes the module's type. A sketch has none. */
  private readUnsketched({ resourcePath, type, loaders }: BuiltModule): void {
    const isPlain = loaders.length === 0 && !this.sketched.has(resourcePath);
    if (
      isInstalled(resourcePath) ||
      !(type === 'javascript/esm' || (isPlain && type === 'javascript/auto'))
    ) {
      return;
    }
    const result = { text: this.textOf(resourcePath) };
    if (isPlain) this.nodeGlobals.set(resourcePath, nodeGlobalIn(result.text)?.text);
    this.note(
      resourcePath,
      symptomsIn({ ...emptyTrace(''), resourcePath, moduleType: type, result }),
    );
  }

  /** How the importer takes the module, where that could be at odds with what the module gives. */
  private linkOf(
    { resourcePath: file }: BuiltModule,
    { issuer, request, dependency }: Importer,
  ): unknown {
    const isScript = /\.[cm]?[jt]sx?$/.test(file);
    if (issuer === undefined || (isInstalled(issuer) && isScript)) return undefined;
    const isFree = isFreeByManifest(file, this.manifestOf(file));
    const hasDefault =
      dependency === 'commonjs' && isScript && /^export default\b/m.test(this.textOf(file));
    if (isScript && !isFree && !hasDefault) return undefined;
    const forms = asksOf(issuer, this.textOf(issuer), request).map(
      ({ form, names, members = [] }) => {
        const lacksClass = members.some((it) => this.classNames.get(file)?.includes(it) === false);
        return `${form}${names.includes('default') ? ' default' : ''}${lacksClass ? ` lacking in ${file}` : ''}`;
      },
    );
    // Whether that is a mistake depends on the script's other exports.
    if (isScript) {
      return forms.some((it) => it === (isFree ? 'bare' : 'require'))
        ? [forms, /^export (?!default)/m.test(this.textOf(file))]
        : undefined;
    }
    return [
      forms,
      isFree,
      languages.isStyleSheet({ ...emptyTrace(''), resourcePath: file }) &&
        this.textOf(file).includes('url('),
    ];
  }
}

function symptomsIn(sketch: Trace): string[] {
  return diagnose(sketch).findings.map(({ code }) => code);
}

/** What a pitch or a block requests is inspected with its file's own import. */
function isOutermost(
  { issuer, dependency = '' }: Importer,
  { resourcePath }: BuiltModule,
): boolean {
  return (
    issuer !== resourcePath && !dependency.startsWith('loader') && path.isAbsolute(resourcePath)
  );
}

/** False if a symbolic link or an alias has led the request to another folder. */
function isAsWritten({ request, context }: Importer, file: string): boolean {
  return file.startsWith(
    path.resolve(context, splitResource(parseRequest(request).resource.text).path),
  );
}

/** By file: the chains of the requests that its loaders made. */
function nestedChains(modules: BuiltModule[]): Map<string, Set<string>> {
  const chains = new Map<string, Set<string>>();
  for (const { importers, loaders, resourcePath } of modules) {
    for (const { issuer = '', request } of importers) {
      if (issuer !== resourcePath && !request.includes('!')) continue;
      chains.set(
        issuer,
        (chains.get(issuer) ?? new Set<string>()).add(
          `${String(issuer === resourcePath)} ${loaders.join()}`,
        ),
      );
    }
  }
  return chains;
}
