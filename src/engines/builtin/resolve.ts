import { isBuiltin } from 'node:module';
import path from 'node:path';
import { messageOf } from '../../model/failure';
import { asRecord, asString } from '../../model/guards';
import { parseRequest, schemeOf, splitResource } from '../../model/request';
import { parseUse, type Use } from '../../model/use';
import type { Link, Origin, ResolvedChain } from '../chain';
import { unsupported } from '../rules/condition';
import type { Matching } from '../rules/explain';
import { inRequestOrder, matchedUses, matchRules, typeRuleOf } from '../rules/match';
import { allRules, type Rule, type Subject } from '../rules/rule';
import { boundUses, usesOf } from '../rules/use';
import type { Unresolved } from '../unresolved';
import { lacks } from './needs-webpack';
import { find, type Found, type Resolvers } from './resolvers';
import type { Settings } from './settings';

export interface Request {
  request: string;
  /** The folder that it resolves from. Empty if the issuer has no file. */
  context: string;
  issuer?: string;
  category: string;
  attributes?: Record<string, unknown>;
  /** The layer of the issuer, or of the entry. */
  issuerLayer?: string;
  /** The rules that matched the issuer: their `resolve` reaches its requests. */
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

/** Step one: from a request to a file, the loaders for it, and its type. */
export class ChainResolver {
  /** Loader options by ident, for requests of the form `loader??ident`. */
  readonly references = new Map<string, unknown>();
  private loaders = new Map<string, Promise<Found>>();

  constructor(
    private readonly settings: Settings,
    private readonly resolvers: Resolvers,
  ) {
    for (const use of allRules(settings.rules).flatMap((rule) =>
      usesOf(rule.written, rule.ident),
    )) {
      this.remember(use);
    }
  }

  forget(): void {
    this.loaders = new Map();
  }

  /** Two kinds of request have no file: one that is ignored, and one of Node's own modules. */
  async resolve(wanted: Request): Promise<ResolvedChain | 'ignored' | 'node'> {
    const { settings } = this;
    const { request } = wanted;
    const context = wanted.context || settings.context;
    if (settings.target === 'node' && isBuiltin(request)) return 'node';
    const parsed = parseRequest(request);
    const inline = await Promise.all(
      parsed.loaders.map(({ text }) =>
        this.link(parseUse(text), { origin: 'inline' }, [context], { context }),
      ),
    );
    // In `./make.js!`, the loaders make the module from nothing.
    const { text } = parsed.resource;
    const { result: resource, details }: Found =
      inline.length > 0 && /^(\?|$)/.test(text)
        ? { result: text }
        : await this.findFile(text, { ...wanted, context });
    if (resource === false) return 'ignored';

    const named = parsed.matchResource?.replace(/^\.\.?\/.*/, (it) => path.join(context, it));
    const namedType = /\.webpack\[([^\]]+)\]$/.exec(named ?? '')?.[1];
    if (namedType) return { links: inline, resource, moduleType: namedType };

    const { path: file, query, fragment } = splitResource(named ?? resource);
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
      descriptionData: named ? undefined : details?.descriptionFileData,
      descriptionRelativePath: named ? undefined : details?.relativePath,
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

    // A classic project keeps its loaders beside its sources, which may be below the config.
    const folders = [settings.context];
    if (settings.isClassic && subject.realResource) {
      folders.push(path.dirname(subject.realResource));
    }
    // Loaders that the prefix drops are never resolved, so they may even be missing.
    const later = (use: Use, origin: Origin) => ({
      enforce: origin.enforce,
      link: () => this.link(use, origin, folders, { context, matching }),
    });
    const ordered = inRequestOrder(
      parsed,
      inline.map((link) => ({ enforce: undefined, link: () => Promise.resolve(link) })),
      [
        ...boundUses(settings.moduleBind, file).map((use) => later(use, { origin: 'cli' })),
        ...uses.map((use) =>
          later(use, { origin: 'config', rule: use.rule.path, enforce: use.enforce }),
        ),
      ],
    );
    if (ordered.length === 0 && settings.ownExtensions.includes(path.extname(file).toLowerCase())) {
      match.matched.unshift(...matchRules(settings.ownTypeRules, subject).matched);
      matching.rules = [...settings.ownTypeRules.filter((it) => it === match.matched[0]), ...rules];
    }
    return {
      links: await Promise.all(ordered.map(({ link }) => link())),
      resource,
      moduleType: asString(typeRuleOf(match, parsed.prefix)?.written.type) ?? 'javascript/auto',
      matching,
    };
  }

  async pathAsImported({ request, context, category }: Request): Promise<string | undefined> {
    const resolver = this.resolvers.forFiles(
      category,
      [{ symlinks: false }],
      `${category} as imported`,
    );
    const found = await find(resolver, context, parseRequest(request).resource.text).catch(
      () => undefined,
    );
    return found?.result ? splitResource(found.result).path : undefined;
  }

  private async findFile(
    text: string,
    { context, issuer, category, issuerRules = [] }: Request,
  ): Promise<Found> {
    const scheme = schemeOf(text);
    if (scheme) {
      throw new ResolveError({ message: lacks(`${scheme}: requests`), context });
    }
    const rules = issuerRules.filter(({ written }) => written.resolve);
    const key = [category, ...rules.map((rule) => rule.path)].join();
    const resolver = this.resolvers.forFiles(
      category,
      rules.map(({ written }) => asRecord(written.resolve)),
      key,
    );
    return find(resolver, context, text, issuer).catch((error: unknown) => {
      throw new ResolveError({ message: messageOf(error), context });
    });
  }

  private async link(
    use: Use,
    origin: Origin,
    [from = '', thenFrom]: string[],
    place: Omit<Unresolved, 'message'>,
  ): Promise<Link> {
    if (use.sourceTest !== undefined) {
      throw unsupported(origin.rule ?? '', 'the condition "sourceTest"');
    }
    let found = await this.findLoader(from, use.loader);
    if (thenFrom) found ??= await this.findLoader(thenFrom, use.loader);
    if (!found?.result) {
      const { modules } = asRecord(this.settings.config.resolveLoader);
      throw new ResolveError({
        ...place,
        message: '',
        loader: { ...origin, name: use.loader, from, thenFrom, modules },
      });
    }

    this.remember(use);
    const reference = /^\?(.*)/s.exec(asString(use.options) ?? '')?.[1];
    if (reference !== undefined && !this.references.has(reference)) {
      throw new ResolveError({
        ...place,
        message: `No rule has options with the ident ${reference}.`,
      });
    }
    const { path: loader, query } = splitResource(found.result);
    const isModule =
      loader.endsWith('.mjs') ||
      (!loader.endsWith('.cjs') && found.details?.descriptionFileData?.type === 'module');
    const options =
      reference === undefined
        ? (use.options ?? (query.slice(1) || undefined))
        : this.references.get(reference);
    return {
      ...origin,
      item: {
        loader,
        options,
        ident: reference ?? use.ident,
        type: isModule ? 'module' : undefined,
      },
    };
  }

  private findLoader(from: string, name: string): Promise<Found | undefined> {
    const key = `${from}\n${name}`;
    const finding = this.loaders.get(key) ?? find(this.resolvers.forLoaders, from, name);
    this.loaders.set(key, finding);
    return finding.catch(() => undefined);
  }

  private remember({ ident, options }: Use): void {
    if (ident !== undefined) this.references.set(ident, options);
  }
}
