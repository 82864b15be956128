import { textOf } from '../../model/content';
import { isInstalled } from '../../model/format';
import { asRecord } from '../../model/guards';
import { nodeGlobalIn } from '../../source/node-globals';
import type { ChainRecord } from '../recorder/chain-record';
import type { Compiler } from './api';

/** Notes a use of `process` or `Buffer` in an app for browsers. Only the generated code can confirm it. */
export function suspectNodeGlobal(record: ChainRecord, { options }: Compiler): void {
  const { resourcePath, moduleType, result, evidence, error } = record.trace;
  const { externalsPresets, output } = asRecord(options);
  // webpack 4 has no presets, and adds polyfills by itself.
  const { web, node, electron, nwjs } = asRecord(externalsPresets);
  // A library's user may define the name.
  const isAppForBrowsers =
    Boolean(web) && ![node, electron, nwjs, asRecord(output).library].some(Boolean);
  const isOwnScript = moduleType.startsWith('javascript') && !isInstalled(resourcePath);
  const nodeGlobal = isAppForBrowsers && isOwnScript && !error && nodeGlobalIn(textOf(result));
  if (nodeGlobal && !evidence?.globalNames?.includes(nodeGlobal.name)) {
    record.update({ evidence: { ...evidence, nodeGlobal } });
  }
}
