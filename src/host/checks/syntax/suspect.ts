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

/** Nothing where the list is only a default of the tool that makes the config. */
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

/** Nothing where the code has no such use. */
export function lackedUsesIn(code: string, browsers: string[]): Scan | undefined {
  const lacked = lackedByList.get(browsers.join()) ?? lackedBy(browsers);
  lackedByList.set(browsers.join(), lacked);
  const scan = mayHave(code, lacked) ? scanScript(code, lacked) : undefined;
  return scan?.uses.length ? scan : undefined;
}

/** Only the output of the whole build can tell whether it does ship. */
export function mayShipNewSyntax(root: Trace): boolean {
  const browsers = namedByProject(root.evidence?.browsers, root.setup);
  if (!browsers || root.error || root.experiment || isHypothetical(root)) return false;
  return allTraces(root).some(
    ({ resourcePath, moduleType, result, via }) =>
      resourcePath === root.resourcePath &&
      moduleType.startsWith('javascript') &&
      // What a loader has run is not in the bundle.
      via !== 'importModule' &&
      lackedUsesIn(textOf(result), browsers.oldest),
  );
}
