import { baseName } from '../model/format';
import type { Trace } from '../model/trace';
import { failedToParse, firstLine, type Detector, type Draft } from './detector';
import { extensionOf, parsesAs, textOf } from './languages';

export const moduleTypeMismatch: Detector = {
  code: 'module-type-mismatch',
  explains: ['no-loader'],
  detect(trace) {
    const { moduleType } = trace;
    const text = textOf(trace.result);
    const typeReason = `The type ${moduleType} is ${trace.moduleTypeReason ?? ''}`;

    const esSyntax =
      moduleType === 'javascript/dynamic' &&
      failedToParse(trace) &&
      /(?:^|;)\s*((?:import|export)\b.*)/m.exec(text)?.[1];
    if (esSyntax && parsesAs('module', text)) {
      const { cause, ...rest } = causeOf(trace, 'module', 'mjs');
      const problem = `No loader is missing: ${cause} makes webpack refuse import and export.`;
      return [{ ...rest, problem, evidence: [typeReason, `The code has: ${firstLine(esSyntax)}`] }];
    }

    const commonJs =
      moduleType === 'javascript/esm' && /^(module\.exports|exports\.\w+) *=.*/m.exec(text)?.[0];
    // What parses as a script has no import or export, and so exports nothing at all.
    if (commonJs && parsesAs('script', text)) {
      const { cause, ...rest } = causeOf(trace, 'commonjs', 'cjs');
      const problem = `The code is CommonJS, but ${cause} makes it an ES module, where module.exports does not exist: it will fail when it runs.`;
      return [{ ...rest, problem, evidence: [typeReason, `The code has: ${firstLine(commonJs)}`] }];
    }
    return [];
  },
};

function causeOf(
  trace: Trace,
  packageType: string,
  extension: string,
): Pick<Draft, 'fix' | 'rule' | 'location'> & { cause: string } {
  const { typeRule, packageJson } = trace.evidence ?? {};
  const rename = `name the file ${baseName(trace.resourcePath).replace(/\w+$/, extension)}`;
  const override = "or give it a rule with type: 'javascript/auto'";
  if (trace.rules.some(({ path, author }) => path === typeRule && author !== 'webpack')) {
    return {
      cause: `the type in ${typeRule ?? ''}`,
      rule: typeRule,
      fix: "Change that type to 'javascript/auto'.",
    };
  }
  if (/^[cm][jt]s$/.test(extensionOf(trace)) || !packageJson?.type) {
    return { cause: `the extension .${extensionOf(trace)}`, fix: `Either ${rename}, ${override}.` };
  }
  return {
    cause: `"type": "${packageJson.type}" in package.json`,
    location: { file: packageJson.path },
    fix: `Remove "type" from ${packageJson.path} or make it "${packageType}", ${rename}, ${override}.`,
  };
}
