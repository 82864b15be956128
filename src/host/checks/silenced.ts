// Findings are silenced in a package.json:
// `"loaderChain": { "silence": { "css-not-taken": ["src/legacy/**"] } }`.
import fs from 'node:fs';
import path from 'node:path';
import picomatch from 'picomatch';
import { FailureError } from '../../model/failure';
import type { Edit, FindingCode } from '../../model/finding';
import { asRecord, isRecord } from '../../model/guards';
import type { Trace } from '../../model/trace';
import { decode, digestOf } from '../../source/edits/apply';
import { ancestorsOf } from '../../source/files';
import { nearestManifest, readManifest, type Manifest } from '../../source/manifest';
import { FINDING_CODES } from './index';

/**
 * Returns a test of whether a project's package.json, or one above it, silences a finding. Throws
 * for a malformed entry.
 */
export function silencerFor(root: string): (code: FindingCode, file: string) => boolean {
  const entries = ancestorsOf(root).flatMap((folder) =>
    Object.entries(silencedIn(readManifest(folder))).map(([code, globs]) => ({
      code,
      folder,
      matches: picomatch(globs, { dot: true }),
    })),
  );
  return (code, file) =>
    entries.some((it) => {
      const relative = path.relative(fs.realpathSync(it.folder), file).replaceAll(path.sep, '/');
      // No glob matches `..`, but `**` is meant for the files of other packages too.
      return (
        it.code === code &&
        [relative, relative.replace(/^(\.\.\/)+/, '')].some((name) => it.matches(name))
      );
    });
}

/**
 * Removes the silenced findings. `file` is the one that the user asked for, which for a Sass
 * partial is not the trace's own file.
 */
export function withoutSilenced(trace: Trace, file: string | undefined): Trace {
  if (!trace.setup || trace.findings.length === 0) return trace;
  const isSilenced = silencerFor(trace.setup.root);
  const files = [trace.resourcePath, file].filter((it): it is string => Boolean(it));
  const codes = trace.findings
    .map(({ code }) => code)
    .filter((code) => files.some((it) => isSilenced(code, it)));
  const prune = (each: Trace): Trace => ({
    ...each,
    findings: each.findings.filter(({ code }) => !codes.includes(code)),
    children: each.children.map(prune),
  });
  return codes.length === 0 ? trace : { ...prune(trace), silenced: codes.length };
}

/** The edit that silences a finding for one file. Nothing in a project without a package.json. */
export function editToSilence(root: string, code: FindingCode, file: string): Edit | undefined {
  const manifest = nearestManifest(root);
  if (!manifest || manifest.flaw) return undefined;
  const bytes = fs.readFileSync(manifest.path);
  const { text } = decode(bytes);
  const relative = path
    .relative(fs.realpathSync(path.dirname(manifest.path)), file)
    .replaceAll(path.sep, '/');
  const glob = relative.replace(/[()[\]{}*?!+@|]/g, '\\$&');
  const silenced = silencedIn(manifest);
  const silence = { ...silenced, [code]: [...(silenced[code] ?? []), glob] };
  const fields = {
    ...manifest.fields,
    loaderChain: { ...asRecord(manifest.fields.loaderChain), silence },
  };
  // As npm writes the file: with the indentation and the line ends that it had.
  const written = JSON.stringify(fields, undefined, /^[ \t]+(?=")/m.exec(text)?.[0] ?? '');
  const replacement = {
    start: 0,
    end: text.trimEnd().length,
    text: written.replaceAll('\n', /\r?\n/.exec(text)?.[0] ?? '\n'),
  };
  return {
    title: `Silence ${code} for ${relative}`,
    files: [
      { file: manifest.path, digest: digestOf(bytes), replacements: [replacement], diff: [] },
    ],
  };
}

function silencedIn(manifest: Manifest | undefined): Record<string, string[]> {
  const { silence = {} } = asRecord(manifest?.fields.loaderChain);
  const refuse = (flaw: string) =>
    new FailureError({
      kind: 'usage',
      message: `"loaderChain.silence" in ${manifest?.path ?? ''} ${flaw}.`,
      hint: 'Write it as { "css-not-taken": ["src/legacy/**"] }.',
      location: manifest && { file: manifest.path },
    });
  if (!isRecord(silence)) throw refuse('is not an object');
  for (const [code, globs] of Object.entries(silence)) {
    if (!FINDING_CODES.some((it) => it === code)) {
      throw refuse(`has "${code}", which is not the code of a finding`);
    }
    if (!Array.isArray(globs) || !globs.every((it) => typeof it === 'string' && it !== '')) {
      throw refuse(`has no list of globs for "${code}"`);
    }
  }
  return silence as Record<string, string[]>;
}
