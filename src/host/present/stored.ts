import type { Importer } from '../../model/build-report';
import { asList, asRecord, asString } from '../../model/guards';
import type { Choices } from '../../model/project';
import type { Place } from './trace-cursor';

// Reads VS Code's workspace state. What earlier releases stored must keep opening.

/** A request to inspect, and the folder whose project it belongs to. */
export interface Target extends Importer {
  folder: string;
}

export interface StoredPanel {
  version: 1;
  target: Target;
  pinned: boolean;
  place: Place;
}

export interface Preference extends Pick<Choices, 'candidate' | 'configName' | 'mode'> {
  /** Whether the user allowed each unknown program to run, by its `consentId`. */
  answers?: Record<string, boolean>;
}

export interface StoredChoices {
  version: 1;
  /** The user's choices, by the project's folder. */
  projects: Record<string, Preference>;
}

export function readStoredPanel(stored: unknown): StoredPanel | undefined {
  const { version, target, pinned, place } = asRecord(stored);
  const { request, context, folder, issuer, dependency, layer } = asRecord(target);
  const { focus, stage, base } = asRecord(place);
  const hasTarget =
    typeof request === 'string' && typeof context === 'string' && typeof folder === 'string';
  if (version !== 1 || !hasTarget) return undefined;
  return {
    version,
    target: {
      request,
      context,
      folder,
      issuer: asString(issuer),
      dependency: asString(dependency),
      layer: asString(layer),
    },
    pinned: pinned === true,
    place: { focus: asList(focus).map(String), stage: asString(stage), base: asString(base) },
  };
}

export function readStoredChoices(stored: unknown): StoredChoices {
  const { version, projects } = asRecord(stored);
  const preferences = Object.entries(version === 1 ? asRecord(projects) : {}).map(
    ([root, value]) => {
      const { candidate, configName, mode, answers } = asRecord(value);
      const given = Object.entries(asRecord(answers)).map(([id, it]) => [id, it === true] as const);
      return [
        root,
        {
          candidate: asString(candidate),
          configName: asString(configName),
          mode: asString(mode),
          answers: given.length > 0 ? Object.fromEntries(given) : undefined,
        },
      ] as const;
    },
  );
  return { version: 1, projects: Object.fromEntries(preferences) };
}
