import fs from 'node:fs';
import path from 'node:path';
import { getEnvironmentData } from 'node:worker_threads';
import { asString } from '../model/guards';
import { SESSION_FILES, SESSION_VARIABLE } from '../model/launch';
import type { SessionSettings } from '../model/protocol';

/** The folder that all processes of one worker share, and what the parent wrote there for them. */
export interface Session extends SessionSettings {
  folder: string;
}

/** Nothing in a process that has inherited our flags and not our variable. */
export function joinSession(): Session | undefined {
  const folder = asString(getEnvironmentData(SESSION_VARIABLE)) ?? process.env[SESSION_VARIABLE];
  if (!folder) return undefined;
  const settings = fs.readFileSync(path.join(folder, SESSION_FILES.settings), 'utf8');
  return { ...(JSON.parse(settings) as SessionSettings), folder };
}
