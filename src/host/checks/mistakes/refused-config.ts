import type { RefusedSetting } from '../../../model/failure';
import { describeKeys, describeLocation, keysOf, listed } from '../../../model/format';
import { groupBy } from '../../../model/lists';
import { allTraces, type Trace } from '../../../model/trace';
import { startsWith } from '../../../source/edits/locate';
import { toolNamed } from '../../project/tools';
import { RSPACK } from '../../project/tools/rspack';
import type { Refusal } from '../../workers/refusal';
import { hasNotStarted, type Check } from '../check';
import type { ProjectDisk } from '../disk';
import { placesOf } from '../edits/changes';
import { correctSettings } from '../edits/refused-settings';
import { misspeltKeysIn } from '../facts/misspelt-keys';

interface Facts {
  refusal?: Refusal;
}

export const refusedConfig: Check<Facts> = {
  code: 'refused-config',
  stage: 'config',
  isConfigWide: true,
  gather(trace, disk, root) {
    if (trace !== root) return {};
    const { refusal = typosBehindFailure(root, disk) } = disk;
    if (!refusal) return {};
    if (!disk.refusal) return { refusal };
    const counts = (it: RefusedSetting) => !refusal.isIgnored || isMeantFor(root, it);
    return refusal.settings.some(counts) ? { refusal } : {};
  },
  detect(trace, _, { refusal }) {
    if (!refusal) return [];
    const { settings, isIgnored } = refusal;
    const complaints = groupBy(settings, ({ complaint }) => complaint).map(([complaint, own]) => {
      const names = listed(own.map(({ path }) => describeKeys(path)));
      return `${own.length > 1 ? `each of ${names}` : names} ${complaint}`;
    });
    const summary = isIgnored
      ? 'Rspack does not understand the config'
      : 'webpack refuses the config';
    return {
      ...correctSettings(settings, trace.setup?.root ?? '.'),
      severity: isIgnored && !trace.error ? 'warning' : 'error',
      location: settings[0]?.location,
      problem: `${summary}: ${complaints.join('; ')}.`,
      evidence: settings.flatMap(({ path, location }) =>
        location ? `${describeKeys(path)} is at ${describeLocation(location, undefined)}` : [],
      ),
    };
  },
};

/**
 * Rspack silently ignores an unknown key, and something else then fails because that setting is
 * missing.
 */
function typosBehindFailure(root: Trace, disk: ProjectDisk): Refusal | undefined {
  const tool = toolNamed(root.setup?.tool);
  const isRspacksOwn = tool === RSPACK || (root.engine.name === 'rspack' && !tool?.settings);
  if (!isRspacksOwn || !allTraces(root).some(({ error }) => error)) return undefined;
  const places = placesOf(root, disk.overlays);
  const settings = disk.once('misspelt keys', () => misspeltKeysIn(places));
  return settings.length > 0 ? { settings, isIgnored: true } : undefined;
}

/** An ignored setting matters only to the files that its rule matches. */
function isMeantFor(root: Trace, { path }: RefusedSetting): boolean {
  const rules = allTraces(root).flatMap((it) => it.rules);
  return (
    hasNotStarted(root) ||
    (path[1] === 'loaders' && root.error !== undefined) ||
    rules.some((it) => it.author === 'user' && it.matched && startsWith(path, keysOf(it.path)))
  );
}
