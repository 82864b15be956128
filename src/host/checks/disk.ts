import { createHash } from 'node:crypto';
import type { Ask } from '../../model/evidence';
import type { Overlays } from '../../model/job';
import type { ResolveSettings } from '../../model/protocol';
import { asksIn } from '../../source/asks';
import { readText } from '../../source/files';
import { sourceFilesOf } from '../project/search/project-files';
import type { Refusal } from '../workers/refusal';

/**
 * The project's files as one run sees them, with a cache. All modules of a whole build share one.
 */
export class ProjectDisk {
  private readonly known = new Map<string, unknown>();

  constructor(
    readonly root: string,
    readonly overlays: Overlays = {},
    public resolve: ResolveSettings = { aliases: [] },
    public refusal?: Refusal,
  ) {}

  /** Computes a value the first time that its key is asked for, and caches it. */
  once<Value>(key: string, make: () => Value): Value {
    if (!this.known.has(key)) this.known.set(key, make());
    return this.known.get(key) as Value;
  }

  /** As `once`, for a value that depends only on a module's code. The code itself is not kept. */
  oncePerCode<Value>(name: string, code: string, make: (code: string) => Value): Value {
    return this.once(`${name} ${createHash('sha1').update(code).digest('base64')}`, () =>
      make(code),
    );
  }

  /** A file's text, with any unsaved changes and without a byte order mark. */
  textAt(file: string): string {
    const unsaved = this.overlays[file];
    if (unsaved === undefined) return readText(file) ?? '';
    return new TextDecoder().decode(Buffer.from(unsaved, 'base64'));
  }

  get sourceFiles(): string[] {
    return this.once('source files', () => sourceFilesOf(this.root));
  }

  /** The `import` and `require` statements of a file, by request. */
  asksIn(file: string): Map<string, Ask[]> {
    return this.once(`asks ${file}`, () => asksIn(file, this.textAt(file)));
  }
}
