// Finds the line of each setting that a bundler refuses or ignores.
import type { Failure, RefusedSetting } from '../../model/failure';
import { describeKeys, describeLocation } from '../../model/format';
import type { Overlays } from '../../model/job';
import type { Project } from '../../model/project';
import { locateSetting, type Places } from '../../source/edits/locate';
import { locateRules } from '../../source/rule-positions';

export interface Refusal {
  settings: RefusedSetting[];
  /** The bundler ignores the settings and builds anyway. */
  isIgnored: boolean;
}

export function withLines(settings: RefusedSetting[], places: Places): RefusedSetting[] {
  return settings.map((it) => ({ ...it, ...locateSetting(it.path, places) }));
}

/**
 * Rewrites a worker's failure to list the refused settings with their lines, instead of the
 * validator's dump of its schema.
 */
export function placeRefusal(
  { writtenRules = [], configFile, ...failure }: Failure,
  { config = configFile, root }: Project,
  overlays: Overlays | undefined,
): Failure {
  if (!failure.refused || failure.cause !== undefined) return failure;
  const rules = locateRules(config === undefined ? [] : [config], writtenRules, overlays);
  const refused = withLines(failure.refused, { config, rules, overlays });
  const lines = refused.map(({ path, complaint, location }) => {
    const place = location?.line === undefined ? '' : ` (${describeLocation(location, root)})`;
    return `\n- ${describeKeys(path)} ${complaint}${place}`;
  });
  return {
    ...failure,
    message: `webpack refused the config.${lines.join('')}`,
    cause: failure.message,
    location: refused[0]?.location,
    refused,
  };
}
