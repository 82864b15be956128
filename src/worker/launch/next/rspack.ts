import { FailureError, type Failure } from '../../../model/failure';
import { installedPackageOf } from '../../../model/format';
import { isFunction } from '../../../model/guards';
import { aroundModuleLoads } from '../module-loads';

export const NEXT_RSPACK: Failure = {
  kind: 'unsupported',
  message: 'This app builds with next-rspack, which Loader Chain does not drive.',
  hint: 'To see the chains that webpack would run, take withRspack out of the Next.js config.',
};

/** Makes a config that calls `withRspack` fail to load, with our words and not the plugin's. */
export function refuseNextRspack(): void {
  const refuse = () => {
    throw new FailureError(NEXT_RSPACK);
  };
  if (process.env.NEXT_RSPACK) refuse();
  aroundModuleLoads((file, module, load) => {
    load();
    const isPlugin = installedPackageOf(file)?.name === 'next-rspack' && isFunction(module.exports);
    if (isPlugin) module.exports = refuse;
  });
}
