// Next.js is asked through its private API. `next build` would take the lock of a running
// `next dev`, and write to `.next` from native code.
import { createRequire } from 'node:module';
import path from 'node:path';
import { FailureError } from '../../../model/failure';
import { asRecord, asString, isFunction } from '../../../model/guards';
import type { NextCommand } from './command';

export const TESTED_MAJORS = [14, 15, 16];
export const NO_REWRITES = { beforeFiles: [], afterFiles: [], fallback: [] };
export const PREVIEW = {
  previewModeId: '',
  previewModeSigningKey: '',
  previewModeEncryptionKey: '',
};

export interface NextConfig {
  config: Record<string, unknown>;
  file?: string;
  encryptionKey: unknown;
}

export class NextApi {
  /** `program` is the file of the `next` command, which is not run. */
  constructor(
    private readonly program: string,
    readonly command: NextCommand,
  ) {}

  /** The exports of a file below `next/dist`, if it is there. */
  find(name: string): Record<string, unknown> | undefined {
    try {
      return asRecord(createRequire(this.program)(`../${name}`));
    } catch {
      return undefined;
    }
  }

  async call(name: string, member: string, ...args: unknown[]): Promise<unknown> {
    const wanted = this.find(name)?.[member];
    if (!isFunction(wanted)) throw this.unsupported(`next/dist/${name} has no ${member}.`);
    return await wanted(...args);
  }

  callIfThere(name: string, member: string, ...args: unknown[]): Promise<unknown> | undefined {
    return this.find(name)?.[member] ? this.call(name, member, ...args) : undefined;
  }

  unsupported(cause: string): FailureError {
    return new FailureError({
      kind: 'unsupported',
      code: 'missing-api',
      message: `Next.js ${this.command.version} is not supported: the private API that Loader Chain uses is not as it is in ${TESTED_MAJORS.join(', ')}. ${cause}`,
      cause,
    });
  }

  async loadConfig(): Promise<NextConfig> {
    const { folder, isDev } = this.command;
    this.find('server/require-hook');
    this.find('server/node-environment-baseline');
    const phase = isDev ? 'phase-development-server' : 'phase-production-build';
    const config = asRecord(await this.call('server/config', 'default', phase, folder));
    // Action ids are salted with this key, which a build keeps in its cache.
    const encryptionKey = await this.callIfThere(
      'server/app-render/encryption-utils-server',
      'generateEncryptionKeyBase64',
      { isBuild: !isDev, distDir: path.resolve(folder, String(config.distDir)) },
    );
    return { config, file: asString(config.configFile), encryptionKey: encryptionKey ?? '' };
  }
}
