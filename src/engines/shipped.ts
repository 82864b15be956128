import type { InspectJob } from '../model/job';
import type { ShippedFile, Trace } from '../model/trace';
import { toContent } from './recorder/capture';
import { ChainRecord } from './recorder/chain-record';

export interface OutputFile {
  name: string;
  /** The file that it was made from, where the bundler says. */
  from?: string;
  folder?: string;
  read(): string | Buffer;
}

const SHEET = /\.(p?css|s[ac]ss|less|styl)$|[?&]type=style|\.css!=!/;

/** Whether a job wants its module generated. `emits` tells whether that would give a file. */
export function wantsBundle(
  { bundle }: InspectJob,
  root: ChainRecord,
  emits: () => boolean,
): boolean {
  if (bundle === true || bundle === 'if-it-can') return true;
  return (bundle === 'if-it-emits' || (bundle === 'if-it-has-urls' && root.hasUrls)) && emits();
}

/** Tells the outermost record which of a bundle's files came of the traces below it, and not of their imports. */
export function describeShipped(root: ChainRecord, traces: Trace[], files: OutputFile[]): void {
  const emitters = new Map(
    traces.flatMap(({ steps, resourcePath }) =>
      steps.flatMap(({ emitted }) => emitted.map(({ name }) => [name, resourcePath] as const)),
    ),
  );
  const hasSheet = traces.some(
    ({ resource, rawRequest }) => SHEET.test(resource) || SHEET.test(rawRequest),
  );
  const shipped = files.flatMap((file): ShippedFile[] => {
    const from = emitters.get(file.name) ?? file.from;
    const isOwn =
      from === undefined
        ? hasSheet && /\.css(\?|$)/.test(file.name)
        : traces.some((it) => it.resourcePath === from);
    return isOwn ? [{ file: file.name, content: toContent(file.read()), from }] : [];
  });
  root.update({
    shipped: shipped.sort((a, b) => Number(a.from !== undefined) - Number(b.from !== undefined)),
  });
}
