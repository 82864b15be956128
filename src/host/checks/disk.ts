import type { Ask } from '../../model/evidence';
import type { Overlays } from '../../model/job';
import type { ResolveSettings } from '../../model/protocol';
import { asksIn } from '../../source/asks';
import { readText } from '../../source/files';
import { sourceFilesOf } from '../project/search/project-files';
import type { Refusal } from '../workers/refusal';

/** The project's files as one run has seen them. The modules of a whole build share one, and what it has read. */
export class ProjectDisk {
  private readonly known = new Map<string, unknown>();

  constructor(
    readonly root: string,
    readonly overlays: Overlays = {},
    public resolve: ResolveSettings = { aliases: [] },
    public refusal?: Refusal,
  ) {}

  /** Works a value out the first time that its key is asked for. */
  once<Value>(key: string, make: () => Value): Value {
    if (!this.known.has(key)) this.known.set(key, make());
    return this.known.get(key) as Value;
  }

  /** With any unsaved changes, and without a byte order mark. */
  textAt(file: string): string {
    const unsaved = this.overlays[file];
    if (unsaved === undefined) return readText(file) ?? '';
    return new TextDecoder().decode(Buffer.from(unsaved, 'base64'));
  }

  get sourceFiles(): string[] {
    return this.once('source files', () => sourceFilesOf(this.root));
  }

  /** By request: the statements of a file that make it. */
  asksIn(file: string): Map<string, Ask[]> {
    return this.once(`asks ${file}`, () => asksIn(file, this.textAt(file)));
  }
}
