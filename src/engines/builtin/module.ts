import path from 'node:path';
import type { Problem } from '../../model/build-report';
import { splitResource } from '../../model/request';
import { stringifyChain, type ResolvedChain } from '../chain';
import { cleanMessage, positionOf } from '../recorder/capture';
import { loaderName } from '../recorder/loader-name';
import { dataModule, parseModule, parserInput } from './parse';
import type { Dependency, Parsed } from './parse/parsed';
import type { Request } from './resolve';
import { runChain, type Loaded, type RunHost } from './run-loaders';

/** A request after resolution. The same file with other loaders is another module. */
export class Module {
  readonly key: string;
  readonly file: string;
  /** The module behind each of its dependencies that resolved. */
  readonly targets = new Map<Dependency, Module>();
  readonly importers: Request[] = [];
  loaded?: Loaded;
  /** What the parser received. */
  input?: string | Buffer;
  parsed?: Parsed;
  parseError?: Problem;

  constructor(readonly chain: ResolvedChain) {
    this.file = splitResource(chain.resource).path;
    this.key = `${chain.moduleType} ${stringifyChain(
      chain.links.map(({ item }) => item),
      chain.resource,
    )}`;
  }

  static withoutFile(kind: 'ignored' | 'node', request: string): Module {
    const module = new Module({ links: [], resource: request, moduleType: kind });
    module.parsed = dataModule(
      kind === 'node' ? `require(${JSON.stringify(request)})` : '{}',
      'commonjs',
    );
    return module;
  }

  /** Steps two and three. What goes wrong is kept, not thrown. */
  async compile(host: RunHost): Promise<void> {
    if (this.parsed) return;
    const { chain, file } = this;
    const loaded = (this.loaded = await runChain(chain, host));
    if (loaded.content === undefined) return;
    this.input = parserInput(chain, loaded.content);
    try {
      this.parsed = parseModule(chain, this.input, host.settings, (name, bytes) =>
        loaded.files.set(name, bytes),
      );
    } catch (error) {
      this.parseError = {
        message: `Module parse failed: ${cleanMessage(error)}`,
        // A position in the loaders' output means nothing in the file.
        location: chain.links.length === 0 ? positionOf(error, file) : { file },
      };
    }
  }

  requestFor({
    request,
    category,
    attributes,
  }: Pick<Request, 'request' | 'category' | 'attributes'>): Request {
    const issuerRules = this.chain.matching?.match.matched;
    return {
      request,
      category,
      attributes,
      issuer: this.file,
      context: path.dirname(this.file),
      issuerRules,
    };
  }

  problems(): { errors: Problem[]; warnings: Problem[] } {
    const { file, loaded } = this;
    const problem = (thrown: unknown) => ({
      message: cleanMessage(thrown),
      location: positionOf(thrown, file),
    });
    const errors = [
      ...(loaded?.errors ?? []).map(problem),
      ...(this.parseError ? [this.parseError] : []),
    ];
    if (loaded?.guilty !== undefined) {
      const { message, location } = problem(loaded.thrown);
      errors.push({
        message: `${loaderName(loaded.guilty)} failed: ${loaded.advice ?? message}`,
        location,
      });
    }
    return {
      errors,
      warnings: [...(loaded?.warnings ?? []), ...(this.parsed?.warnings ?? [])].map(problem),
    };
  }
}
