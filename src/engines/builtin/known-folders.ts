import type { Dirent } from 'node:fs';
import path from 'node:path';
import type { CachedInputFileSystem, ResolveRequest, Resolver } from 'enhanced-resolve';
import { isRecord, valueAt } from '../../model/guards';
import { groupBy } from '../../model/lists';
import { resolveWith, type Resolution } from './resolvers';

/** A relative path that ends in a name, and has no character that a resolver or a disk may read otherwise. */
const PLAIN_PATH = /^\.\.?\/[\w./@-]*[\w-]$/;

interface Folder {
  /** Its `package.json`, and the folder that has that. */
  description: Pick<ResolveRequest, 'descriptionFileData' | 'descriptionFileRoot'>;
  /** By their names in lower case, since some disks take any case. */
  entries: Map<string, Pick<Dirent, 'name' | 'isFile' | 'isDirectory'>[]>;
}

/**
 * Most requests are a path from one folder to a file in another. Once the resolver has been through
 * both folders, and found nothing there that could redirect a path, the list of files can answer.
 */
export class KnownFolders {
  private readonly folders = new Map<string, Folder>();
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
      this.endings.some((ending) => ending !== path.basename(ending)) ||
      options.plugins.length + options.extensionAlias.length + options.restrictions.size > 0 ||
      options.alias.some(({ name }) => /^\.|\*/.test(name) || path.isAbsolute(name));
  }

  async resolve(context: string, request: string, issuer?: string): Promise<Resolution> {
    const isPlain = !this.mayRedirect && PLAIN_PATH.test(request);
    if (!isPlain) return resolveWith(this.resolver, context, request, issuer);
    const named = path.join(context, request);
    const listed = this.folders.has(context) ? this.findInFolder(named) : undefined;
    if (listed) return listed;
    const resolution = await resolveWith(this.resolver, context, request, issuer);
    this.learn(named, resolution);
    return resolution;
  }

  /** Nothing where the resolver must answer: for a folder, a link, another case or a missing file. */
  private findInFolder(named: string): Resolution | undefined {
    const { description, entries } = this.folders.get(path.dirname(named)) ?? {};
    if (description?.descriptionFileRoot === undefined) return undefined;
    const stem = path.basename(named);
    for (const ending of this.endings) {
      const alike = entries?.get((stem + ending).toLowerCase());
      if (!alike) continue;
      const entry = alike.find(({ name }) => name === stem + ending);
      if (entry?.isDirectory()) continue;
      if (!entry?.isFile()) return undefined;
      const file = named + ending;
      const inPackage = file.slice(description.descriptionFileRoot.length).replaceAll('\\', '/');
      return {
        result: file,
        details: { path: file, relativePath: `.${inPackage}`, ...description },
      };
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
    const folder = path.dirname(named);
    if (mapsFiles || this.folders.has(folder)) return;
    try {
      const entries = this.fileSystem.readdirSync(folder, { withFileTypes: true });
      this.folders.set(folder, {
        description: { descriptionFileData, descriptionFileRoot },
        entries: new Map(groupBy(entries, ({ name }) => name.toLowerCase())),
      });
    } catch {
      // A folder may let us read its files and not list them. The resolver needs no list.
    }
  }
}
