import { createHash } from 'node:crypto';
import { LEGACY_HASHES } from '../../model/launch';
import type { SessionSettings } from '../../model/protocol';

/**
 * Before 5.61, webpack and the loaders of its day hash with MD4, which OpenSSL 3 hides. A check
 * gets the flag only once it has failed without.
 */
export function missingNodeOptions(
  webpackVersion: string | undefined,
  given: SessionSettings,
): string[] {
  const [major = 6, minor = 0] = webpackVersion?.split('.').map(Number) ?? [];
  const isOld = major < 5 || (major === 5 && minor < 61);
  if (!isOld || given.isForCheck || given.nodeOptions.includes(LEGACY_HASHES)) return [];
  try {
    createHash('md4');
    return [];
  } catch {
    return [LEGACY_HASHES];
  }
}
