// The quick test of one module: does the code that its loaders give have syntax that the project's browsers lack?
import { textOf } from '../../../model/content';
import type { Browsers } from '../../../model/evidence';
import { isInstalled } from '../../../model/format';
import type { Setup } from '../../../model/project';
import { allTraces, isHypothetical, type Trace } from '../../../model/trace';
import { readText } from '../../../source/files';
import { toolNamed } from '../../project/tools';
import type { FeatureId } from './features';
import { mayHave, scanScript, type Scan } from './scan';
import { lackedBy } from './support';

/**
 * The browsers, if the project itself names them. Undefined if they are only a default of the tool
 * that makes the config.
 */
export function namedByProject(
  browsers: Browsers | undefined,
  setup: Setup | undefined,
): Browsers | undefined {
  if (browsers?.namedBy !== 'target' || !toolNamed(setup?.tool)?.settings) return browsers;
  const { config = '' } = setup ?? {};
  return !isInstalled(config) && /browserslist/i.test(readText(config) ?? '')
    ? browsers
    : undefined;
}

const lackedByList = new Map<string, FeatureId[]>();

/** The uses of syntax that these browsers lack. Undefined if there is none. */
export function lackedUsesIn(code: string, browsers: string[]): Scan | undefined {
  const lacked = lackedByList.get(browsers.join()) ?? lackedBy(browsers);
  lackedByList.set(browsers.join(), lacked);
  const scan = mayHave(code, lacked) ? scanScript(code, lacked) : undefined;
  return scan?.uses.length ? scan : undefined;
}

/**
 * Whether a file has syntax that is too new. Only a whole build can tell whether that reaches the
 * output.
 */
export function mayShipNewSyntax(root: Trace): boolean {
  const browsers = namedByProject(root.evidence?.browsers, root.setup);
  if (!browsers || root.error || root.experiment || isHypothetical(root)) return false;
  return allTraces(root).some(
    ({ resourcePath, moduleType, result, via }) =>
      resourcePath === root.resourcePath &&
      moduleType.startsWith('javascript') &&
      // A module that a loader executed at build time is not in the bundle.
      via !== 'importModule' &&
      lackedUsesIn(textOf(result), browsers.oldest),
  );
}
