// Completes the list of settings files that a step has read, so that two runs of the step can be
// compared.
import { createHash } from 'node:crypto';
import path from 'node:path';
import type { SettingsLookups } from '../../../model/evidence';
import { asRecord } from '../../../model/guards';
import { SETTINGS_TOOLS, settingsToolOf } from '../../../model/settings';
import { ancestorsOf, isFile, readText } from '../../../source/files';
import { readManifest } from '../../../source/manifest';

const isBrowserslist = (file: string) => settingsToolOf(file)?.name === 'Browserslist';
const isManifest = (file: string) => path.basename(file) === 'package.json';

export function completeSettings({ found: read, missing }: SettingsLookups): SettingsLookups {
  const browserslist = browserslistFor([...missing, ...read].find(isBrowserslist));
  const found = [...new Set([...read, ...(browserslist ? [browserslist.file] : [])])];
  const digests = found.map((it) =>
    createHash('sha1').update(settingsIn(it)).digest('hex').slice(0, 12),
  );
  // If a browserslist was found, the places without one do not count as missing.
  const rest = browserslist ? missing.filter((it) => !isBrowserslist(it)) : missing;
  return { found, missing: rest, digests, browsers: browserslist?.queries };
}

/**
 * Finishes Browserslist's upward search. It caches what it found for a folder, so only the start of
 * a later search reaches the disk.
 */
function browserslistFor(
  lookedFor: string | undefined,
): { file: string; queries: string } | undefined {
  if (lookedFor === undefined) return undefined;
  for (const folder of ancestorsOf(path.dirname(lookedFor))) {
    const file = ['browserslist', '.browserslistrc']
      .map((it) => path.join(folder, it))
      .find(isFile);
    const lines = (readText(file ?? '') ?? '')
      .split('\n')
      .map((it) => it.replace(/#.*/, '').trim());
    if (file !== undefined) return { file, queries: lines.filter(Boolean).join(', ') };
    const manifest = readManifest(folder);
    const { browserslist } = manifest?.fields ?? {};
    if (manifest && browserslist !== undefined) {
      return {
        file: manifest.path,
        queries: JSON.stringify(browserslist)
          .replace(/["[\]]/g, '')
          .replaceAll(',', ', '),
      };
    }
  }
  return undefined;
}

/** A settings file's content. For a package.json, only the keys that tools read. */
function settingsIn(file: string): string {
  if (!isManifest(file)) return (readText(file) ?? '').replaceAll('\r', '');
  const fields = asRecord(readManifest(path.dirname(file))?.fields);
  return JSON.stringify(SETTINGS_TOOLS.map(({ manifestKey = '' }) => fields[manifestKey]));
}
