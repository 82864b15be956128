import { isBuiltin } from 'node:module';
import path from 'node:path';
import { messageOf } from '../../model/failure';
import { asRecord, asString } from '../../model/guards';
import { parseRequest, schemeOf, splitResource } from '../../model/request';
import { parseUse, type UseEntry } from '../../model/use-entry';
import type { Link, LoaderOrigin, ResolvedChain } from '../chain';
import { unsupportedRuleError } from '../rules/condition';
import type { Matching } from '../rules/explain';
import { inRequestOrder, matchedUses, matchRules, typeRuleOf } from '../rules/match';
import { allRules, type Rule, type Subject } from '../rules/rule';
import { boundUses, usesOf } from '../rules/use';
import type { Unresolved } from '../unresolved';
import { KnownFolders } from './known-folders';
import { needsWebpackMessage } from './needs-webpack';
import { resolveWith, type Resolution, type Resolvers } from './resolvers';
import type { Settings } from './settings';

export interface ModuleRequest {
  request: string;
  /** The folder that it resolves from. Empty if the issuer has no file. */
  context: string;
  issuer?: string;
  /** How it is requested, as a rule's `dependency` sees it: `esm`, `commonjs`, `url`. */
  category: string;
  attributes?: Record<string, unknown>;
  /** The layer of the issuer, or of the entry. */
  issuerLayer?: string;
  /** The rules that matched the issuer, whose `resolve` options apply to its requests. */
  issuerRules?: Rule[];
}

export class ResolveError extends Error {
  constructor(readonly details: Unresolved) {
    super(
      details.loader
        ? `Can't resolve the loader '${details.loader.name}' in '${details.loader.from}'`
        : details.message,
    );
  }
}

const TYPE_BY_ENDING: Partial<Record<string, string>> = { '.mjs': 'module', '.cjs': 'commonjs' };

/** Resolves a request to its file, its loaders and its module type. */
export class ChainResolver {
  /** Loader options by ident, for requests of the form `loader??ident`. */
  readonly optionsByIdent = new Map<string, unknown>();
  /** The files of one folder often make the same requests. */
  private readonly resolutions = new Map<string, Promise<Resolution>>();
  private readonly knownFolders = new Map<string, KnownFolders>();

  constructor(
    private readonly settings: Settings,
    private readonly resolvers: Resolvers,
  ) {
    const uses = allRules(settings.rules).flatMap((rule) => usesOf(rule.written, rule.ident));
    for (const use of uses) this.rememberOptions(use);
  }

  clearCache(): void {
    this.resolutions.clear();
    this.knownFolders.clear();
  }

  /** Two kinds of request have no file: one that is ignored, and one of Node's own modules. */
  async resolve(wanted: ModuleRequest): Promise<ResolvedChain | 'ignored' | 'node'> {
    const { settings } = this;
    const { request } = wanted;
    const context = wanted.context || settings.context;
    if (settings.target === 'node' && isBuiltin(request)) return 'node';
    const parsed = parseRequest(request);
    const inline = await Promise.all(
      parsed.loaders.map(({ text }) =>
        this.resolveLoader(parseUse(text), { origin: 'inline' }, [context], { context }),
      ),
    );
    // In `./make.js!`, the loaders make the module from nothing.
    const { text } = parsed.resource;
    const { result: resource, details }: Resolution =
      inline.length > 0 && /^(\?|$)/.test(text)
        ? { result: text }
        : await this.findFile(text, { ...wanted, context });
    if (resource === false) return 'ignored';

    const matchResource = parsed.matchResource?.replace(/^\.\.?\/.*/, (it) =>
      path.join(context, it),
    );
    const typeInRequest = /\.webpack\[([^\]]+)\]$/.exec(matchResource ?? '')?.[1];
    if (typeInRequest) return { links: inline, resource, moduleType: typeInRequest };

    const { path: file, query, fragment } = splitResource(matchResource ?? resource);
    const subject: Subject = {
      resource: file,
      realResource: splitResource(resource).path,
      resourceQuery: query,
      resourceFragment: fragment,
      issuer: wanted.issuer ?? '',
      issuerLayer: wanted.issuerLayer ?? '',
      compiler: asString(settings.config.name),
      dependency: wanted.category,
      attributes: wanted.attributes,
      mimetype: '',
      phase: 'evaluation',
      descriptionData: matchResource ? undefined : details?.descriptionFileData,
      descriptionRelativePath: matchResource ? undefined : details?.relativePath,
    };
    const { rules } = settings;
    const match = matchRules(rules, subject);
    const uses = matchedUses(match, subject);
    const matching: Matching = {
      rules,
      subject,
      match,
      uses,
      prefix: parsed.prefix,
      root: settings.context,
    };

    // A project in the style of webpack 1 may keep its loaders beside its sources, below the config.
    const folders = [settings.context];
    if (settings.isClassic && subject.realResource) {
      folders.push(path.dirname(subject.realResource));
    }
    // Loaders that the prefix drops are never resolved, so they may even be missing.
    const deferLink = (use: UseEntry, origin: LoaderOrigin) => ({
      enforce: origin.enforce,
      link: () => this.resolveLoader(use, origin, folders, { context, matching }),
    });
    const ordered = inRequestOrder(
      parsed,
      inline.map((link) => ({ enforce: undefined, link: () => Promise.resolve(link) })),
      [
        ...boundUses(settings.moduleBind, file).map((use) => deferLink(use, { origin: 'cli' })),
        ...uses.map((use) =>
          deferLink(use, { origin: 'config', rule: use.rule.path, enforce: use.enforce }),
        ),
      ],
    );
    // With no loader, webpack would give CSS, HTML or WebAssembly a module type of its own.
    if (
      ordered.length === 0 &&
      settings.nativeExtensions.includes(path.extname(file).toLowerCase())
    ) {
      match.matched.unshift(...matchRules(settings.nativeTypeRules, subject).matched);
      matching.rules = [
        ...settings.nativeTypeRules.filter((it) => it === match.matched[0]),
        ...rules,
      ];
    }
    return {
      links: await Promise.all(ordered.map(({ link }) => link())),
      resource,
      moduleType: asString(typeRuleOf(match, parsed.prefix)?.written.type) ?? 'javascript/auto',
      matching,
    };
  }

  /** The file's path before symbolic links are followed. */
  async pathAsImported({ request, context, category }: ModuleRequest): Promise<string | undefined> {
    const resolver = this.resolvers.forFiles(
      category,
      [{ symlinks: false }],
      `${category} as imported`,
    );
    const found = await resolveWith(resolver, context, parseRequest(request).resource.text).catch(
      () => undefined,
    );
    return found?.result ? splitResource(found.result).path : undefined;
  }

  private async findFile(
    text: string,
    { context, issuer, category, issuerRules = [] }: ModuleRequest,
  ): Promise<Resolution> {
    const scheme = schemeOf(text);
    if (scheme) {
      throw new ResolveError({ message: needsWebpackMessage(`${scheme}: requests`), context });
    }
    const rules = issuerRules.filter(({ written }) => written.resolve);
    const key = [category, ...rules.map((rule) => rule.path)].join();
    const resolver = this.resolvers.forFiles(
      category,
      rules.map(({ written }) => asRecord(written.resolve)),
      key,
    );
    // Only a plugin of the resolver can give two files of one folder different answers.
    const hasPlugins = resolver.options.plugins.length > 0;
    const folders =
      this.knownFolders.get(key) ?? new KnownFolders(resolver, this.resolvers.fileSystem);
    this.knownFolders.set(key, folders);
    const find = () => folders.resolve(context, text, issuer);
    return this.once([key, context, text, hasPlugins && issuer], find).catch((error: unknown) => {
      throw new ResolveError({ message: messageOf(error), context });
    });
  }

  private async resolveLoader(
    use: UseEntry,
    origin: LoaderOrigin,
    [from = '', thenFrom]: string[],
    errorDetails: Omit<Unresolved, 'message'>,
  ): Promise<Link> {
    if (use.sourceTest !== undefined) {
      throw unsupportedRuleError(origin.rule ?? '', 'the condition "sourceTest"');
    }
    let found = await this.findLoader(from, use.loader);
    if (thenFrom) found ??= await this.findLoader(thenFrom, use.loader);
    if (!found?.result) {
      const { modules } = asRecord(this.settings.config.resolveLoader);
      throw new ResolveError({
        ...errorDetails,
        message: '',
        loader: { ...origin, name: use.loader, from, thenFrom, modules },
      });
    }

    this.rememberOptions(use);
    const optionsIdent = /^\?(.*)/s.exec(asString(use.options) ?? '')?.[1];
    if (optionsIdent !== undefined && !this.optionsByIdent.has(optionsIdent)) {
      throw new ResolveError({
        ...errorDetails,
        message: `No rule has options with the ident ${optionsIdent}.`,
      });
    }
    const { path: loader, query } = splitResource(found.result);
    const type =
      TYPE_BY_ENDING[path.extname(loader)] ?? asString(found.details?.descriptionFileData?.type);
    const options =
      optionsIdent === undefined
        ? (use.options ?? (query.slice(1) || undefined))
        : this.optionsByIdent.get(optionsIdent);
    return {
      ...origin,
      item: {
        loader,
        options,
        ident: optionsIdent ?? use.ident,
        type,
      },
    };
  }

  private findLoader(from: string, name: string): Promise<Resolution | undefined> {
    const find = () => resolveWith(this.resolvers.forLoaders, from, name);
    return this.once(['loader', from, name], find).catch(() => undefined);
  }

  private once(parts: unknown[], find: () => Promise<Resolution>): Promise<Resolution> {
    const key = parts.join('\n');
    const finding = this.resolutions.get(key) ?? find();
    this.resolutions.set(key, finding);
    return finding;
  }

  private rememberOptions({ ident, options }: UseEntry): void {
    if (ident !== undefined) this.optionsByIdent.set(ident, options);
  }
}
