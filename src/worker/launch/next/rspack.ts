import type { Bundler } from '../../../engines/bundler';
import type { Config } from '../../../engines/engine';
import { rspackBundler } from '../../../engines/rspack';
import type { Rspack } from '../../../engines/rspack/api';
import { holdCompiler, onNewCompiler, type CaughtCompiler } from '../../../engines/rspack/compiler';
import { probeCompiler, probeRspack } from '../../../engines/rspack/private-api';
import { isFunction } from '../../../model/guards';
import type { NextApi } from './api';

/** Makes a compiler for each config, with the Rspack that next-rspack brings. */
export function openRspack(next: NextApi, configs: Config[]): Bundler {
  const { rspack: exported } = next.find('compiled/webpack/webpack') ?? {};
  if (!isFunction(exported)) throw next.unsupported('It has no Rspack.');
  const rspack = exported as unknown as Rspack;
  probeRspack(rspack);
  const compilers: CaughtCompiler[] = [];
  const stopListening = onNewCompiler(rspack, (compiler) => {
    probeCompiler(rspack, compiler);
    compilers.push(holdCompiler(compiler, rspack.rspackVersion));
  });
  for (const config of configs) rspack(config);
  stopListening();
  return rspackBundler(rspack, compilers);
}
