import { textOf } from '../../../model/content';
import { baseName, listed } from '../../../model/format';
import { asRecord } from '../../../model/guards';
import { hasRole } from '../../../model/loaders';
import type { Value } from '../../../model/repair';
import { allTraces, type Loader, type Trace } from '../../../model/trace';
import { setOption } from '../edits/changes';
import { firstLine, type Draft } from '../check';

/** What loaders put beside the class names. */
const NO_CLASS = /^(use|unuse|locals|toString|hasOwnProperty|_\w+)$/;

const withoutStyle = (name: string) => name.replace(/[-_]/g, '').toLowerCase();

export const cssLoaderOf = (trace: Trace): Loader | undefined =>
  allTraces(trace)
    .flatMap(({ loaders }) => loaders)
    .find((it) => hasRole(it, 'makes-css-module'));

/** Without `auto`, a new `modules` object would make a CSS module of every sheet. */
export function setCssModulesOption(
  root: Trace,
  loader: Loader | undefined,
  key: string,
  value: Value,
) {
  return asRecord(loader?.options).modules === undefined
    ? setOption(root, loader, ['modules'], { auto: true, [key]: value })
    : setOption(root, loader, ['modules', key], value);
}

/** The members that an importer reads of a CSS module's default export, and that it lacks. */
export function missingClassNames(trace: Trace, root: Trace): Draft[] {
  const { classNames, asks = [] } = trace.linkage ?? {};
  const loader = cssLoaderOf(trace);
  return asks.flatMap(({ members = [], location, text }) => {
    const lacking = members.filter(
      (it) => classNames?.includes(it) === false && !NO_CLASS.test(it),
    );
    const spellingOf = (name: string) =>
      classNames?.find((it) => withoutStyle(it) === withoutStyle(name));
    const name = lacking.find(spellingOf) ?? lacking[0];
    if (name === undefined || !classNames) return [];
    const exported = spellingOf(name);
    // `camel-case` exports each name in both spellings.
    const conventions = textOf(trace.source).includes(name)
      ? ['as-is', 'camel-case']
      : ['camel-case'];
    const problem = `${baseName(location.file)} reads ${name} of ${baseName(trace.resourcePath)}, which is undefined.`;
    const evidence = [
      `The importer has: ${firstLine(text)}`,
      `The class names are: ${listed(classNames.slice(0, 40)) || 'none'}`,
    ];
    // A class that is left without rules is common, and does no harm.
    if (exported === undefined) {
      return {
        severity: 'warning' as const,
        location,
        evidence,
        problem,
        fix: 'Add that class to the sheet, or stop reading it.',
      };
    }
    return {
      location,
      evidence,
      problem: `${problem} The class is exported as ${exported}.`,
      fix: `Set ${loader?.name ?? 'the loader'}'s modules.exportLocalsConvention to '${conventions[0] ?? ''}', or read ${exported}.`,
      repairs: conventions.map((it) =>
        setCssModulesOption(root, loader, 'exportLocalsConvention', it),
      ),
    };
  });
}
