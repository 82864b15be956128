import path from 'node:path';
import type { CachedInputFileSystem, Resolver } from 'enhanced-resolve';
import { isRecord, valueAt } from '../../model/guards';
import { resolveWith, type Resolution } from './resolvers';

/** A relative path that ends in a name, and has no query, fragment or escape. */
const PLAIN_PATH = /^\.\.?\/[^?#\0\\]*[^?#\0\\/.]$/;

type Description = Pick<
  NonNullable<Resolution['details']>,
  'descriptionFileData' | 'descriptionFileRoot'
>;

/**
 * Most requests are a path from one folder of the project to a file in another. Once the resolver has
 * been through both folders, and found nothing there that could redirect a path, the disk can answer.
 */
export class KnownFolders {
  /** The `package.json` of each such folder. */
  private readonly descriptions = new Map<string, Description>();
  private readonly endings: string[];
  private readonly mayRedirect: boolean;

  constructor(
    private readonly resolver: Resolver,
    private readonly fileSystem: CachedInputFileSystem,
  ) {
    const { options } = resolver;
    this.endings = options.fullySpecified ? [''] : ['', ...options.extensions];
    this.mayRedirect =
      options.enforceExtension ||
      options.resolveToContext ||
      options.plugins.length + options.extensionAlias.length + options.restrictions.size > 0 ||
      options.alias.some(({ name }) => /^\.|\*/.test(name) || path.isAbsolute(name));
  }

  async resolve(context: string, request: string, issuer?: string): Promise<Resolution> {
    const isPlain = !this.mayRedirect && PLAIN_PATH.test(request);
    if (!isPlain) return resolveWith(this.resolver, context, request, issuer);
    const named = path.join(context, request);
    const onDisk = this.descriptions.has(context) ? this.findOnDisk(named) : undefined;
    if (onDisk) return onDisk;
    const resolution = await resolveWith(this.resolver, context, request, issuer);
    this.learn(named, resolution);
    return resolution;
  }

  /** Nothing where the resolver must answer: for a folder, a link or a missing file. */
  private findOnDisk(named: string): Resolution | undefined {
    const description = this.descriptions.get(path.dirname(named));
    if (description?.descriptionFileRoot === undefined) return undefined;
    for (const ending of this.endings) {
      const file = named + ending;
      const stats = this.fileSystem.lstatSync?.(file, { throwIfNoEntry: false });
      if (!stats || stats.isDirectory()) continue;
      if (!stats.isFile()) return undefined;
      const relativePath = `.${file.slice(description.descriptionFileRoot.length)}`;
      const details = {
        ...description,
        path: file,
        relativePath: relativePath.replaceAll('\\', '/'),
      };
      return { result: file, details };
    }
    return undefined;
  }

  /** Any other result than the named file has come through a link, or is a folder's main file. */
  private learn(named: string, { result, details }: Resolution): void {
    if (!details || !this.endings.some((ending) => named + ending === result)) return;
    const { descriptionFileData, descriptionFileRoot } = details;
    const mapsFiles = [...this.resolver.options.aliasFields].some((field) =>
      isRecord(valueAt(descriptionFileData, [field].flat())),
    );
    if (mapsFiles) return;
    this.descriptions.set(path.dirname(named), { descriptionFileData, descriptionFileRoot });
  }
}
