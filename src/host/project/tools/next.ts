import path from 'node:path';
import { dependsOn, findInstalled, readManifest } from '../../../source/manifest';
import { asksForTurbopack } from '../../../source/next-flags';
import type { Tool } from './tool';

export const NEXT: Tool = {
  name: 'Next.js',
  package: 'next',
  builds: /^next build/,
  serves: /^next( dev\b| -(?![hv-])| --(?!help|version)|$)/,
  configs: ['next.config'],
  usual: ['next build', 'next dev'],
  scratchParent(folder) {
    const installed = findInstalled('next', folder);
    return installed && path.join(installed.path, '../../.cache');
  },
  usesTurbopack(command, folder) {
    if (dependsOn(readManifest(folder), 'next-rspack')) return false;
    const major = parseInt(String(findInstalled('next', folder)?.fields.version));
    return asksForTurbopack(command.split(/\s+/), major);
  },
  settings: {
    rulesGo: 'the webpack function of next.config.js',
    transpiledPackages: ['transpilePackages'],
    externalPackages: ['serverExternalPackages'],
  },
};
