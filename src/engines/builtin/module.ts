import path from 'node:path';
import type { Problem } from '../../model/build-report';
import { asString } from '../../model/guards';
import { splitResource } from '../../model/request';
import { saysNoSideEffects } from '../../source/side-effects';
import { stringifyChain, type ResolvedChain } from '../chain';
import { cleanMessage, positionOf } from '../recorder/capture';
import { loaderName } from '../recorder/loader-name';
import { loadContent, type LoadResult, type RunHost } from './load';
import { NeedsWebpackError } from './needs-webpack';
import { parseModule, parserInput } from './parse';
import { dataModule, type Dependency, type ParsedModule } from './parse/parsed';
import type { ModuleRequest } from './resolve';

/** A request after resolution. The same file with other loaders, or in another layer, is another module. */
export class Module {
  /** Equal for requests that share a module. */
  readonly key: string;
  readonly file: string;
  readonly layer?: string;
  /** The module behind each of its dependencies that resolved. */
  readonly targets = new Map<Dependency, Module>();
  readonly importers: ModuleRequest[] = [];
  loaded?: LoadResult;
  /** What the parser received. */
  input?: string | Buffer;
  parsed?: ParsedModule;
  parseError?: Problem;

  constructor(
    readonly chain: ResolvedChain,
    issuerLayer?: string,
  ) {
    const rule = chain.matching?.match.matched.findLast((it) => it.written.layer !== undefined);
    this.layer = asString(rule?.written.layer) ?? issuerLayer;
    this.file = splitResource(chain.resource).path;
    this.key = `${chain.moduleType} ${this.layer ?? ''} ${stringifyChain(
      chain.links.map(({ item }) => item),
      chain.resource,
    )}`;
  }

  /** The module for a request that the config ignores, or for one of Node's own modules. */
  static withoutFile(kind: 'ignored' | 'node', request: string): Module {
    const module = new Module({ links: [], resource: request, moduleType: kind });
    module.parsed = dataModule(
      kind === 'node' ? `require(${JSON.stringify(request)})` : '{}',
      'commonjs',
    );
    return module;
  }

  /** Runs the loaders and parses their result. Their errors are kept for `problems()`, not thrown. */
  async compile(host: RunHost): Promise<void> {
    if (this.parsed) return;
    const { chain, file } = this;
    const loaded = await loadContent(chain, host, this.key);
    this.loaded = loaded;
    if (loaded.content === undefined) return;
    this.input = parserInput(chain, loaded.content);
    try {
      this.parsed = parseModule(this, this.input, loaded, host.settings);
    } catch (error) {
      const needsWebpack = error instanceof NeedsWebpackError;
      this.parseError = {
        message: needsWebpack ? error.message : `Module parse failed: ${cleanMessage(error)}`,
        // A position in the loaders' output means nothing in the file.
        location: chain.links.length === 0 ? positionOf(error, file) : { file },
      };
    }
  }

  /** Whether a rule or the `package.json` lets the module be skipped when nothing of it is used. */
  get isFreeOfSideEffects(): boolean {
    const { match, subject } = this.chain.matching ?? {};
    const rule = match?.matched.findLast(({ written }) => written.sideEffects !== undefined);
    const flag = rule ? rule.written.sideEffects : subject?.descriptionData?.sideEffects;
    return saysNoSideEffects(flag, subject?.descriptionRelativePath ?? '');
  }

  /** A request with this module as its issuer. */
  requestFor({
    request,
    category,
    attributes,
  }: Pick<ModuleRequest, 'request' | 'category' | 'attributes'>): ModuleRequest {
    const issuerRules = this.chain.matching?.match.matched;
    return {
      request,
      category,
      attributes,
      issuer: this.file,
      context: this.file && path.dirname(this.file),
      issuerLayer: this.layer,
      issuerRules,
    };
  }

  problems(): { errors: Problem[]; warnings: Problem[] } {
    const { file, loaded } = this;
    const problem = (thrown: unknown) => ({
      message: cleanMessage(thrown),
      location: positionOf(thrown, file),
      module: file,
    });
    const errors: Problem[] = (loaded?.errors ?? []).map(problem);
    if (loaded?.failedLoader !== undefined) {
      const { message, location } = problem(loaded.thrown);
      const failed = `${loaderName(loaded.failedLoader)} failed: ${loaded.needsWebpack ?? message}`;
      errors.push({ message: failed, location, module: file });
    } else if (loaded?.needsWebpack && errors[0]) {
      errors[0].message = `${loaded.needsWebpack}\n${errors[0].message}`;
    }
    if (this.parseError) errors.push(this.parseError);
    return {
      errors,
      warnings: [...(loaded?.warnings ?? []), ...(this.parsed?.warnings ?? [])].map(problem),
    };
  }
}
