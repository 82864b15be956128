import type { AnyNode } from 'acorn';
import { textOf, type Content } from '../../../model/content';
import { baseName } from '../../../model/format';
import { knownLoader } from '../../../model/loaders';
import { inputOf, type Trace } from '../../../model/trace';
import { dottedName } from '../../../source/literal';
import { parseSource } from '../../../source/syntax';
import { failedToParse, firstLine, loaderSteps, type Check, type FindingDraft } from '../check';
import { addRule, setInRule, setOption } from '../edits/changes';
import { toRequest } from '../edits/makers';
import { patternForFile } from '../edits/path-patterns';
import {
  commonJsStatementIn,
  esStatementIn,
  extensionOf,
  isJavaScriptModule,
  parseAs,
} from '../facts/languages';

export const moduleTypeMismatch: Check = {
  code: 'module-type-mismatch',
  stage: 'module',
  symptomOf: ['bad-encoding', 'earlier-error'],
  edits: [toRequest],
  detect(trace, root) {
    const { moduleType } = trace;
    const text = textOf(trace.result);
    const typeReason = `The type ${moduleType} is ${trace.moduleTypeReason ?? ''}`;

    const tree = mayMixSystems(trace, text) ? parseAs('module', text) : undefined;
    const evidenceOf = ({ start }: { start: number }) => [
      typeReason,
      `The code has: ${firstLine(text.slice(start))}`,
    ];

    const esStatement = esStatementIn(tree);
    if (moduleType === 'javascript/dynamic' && esStatement) {
      const { cause, ...rest } = causeOf(trace, 'module', 'mjs');
      const problem = `No loader is missing: ${cause} makes webpack refuse import and export.`;
      return { ...rest, problem, evidence: evidenceOf(esStatement) };
    }
    // A bundle for Node has a `require` of its own.
    const missing = ['module', 'exports', ...(trace.evidence?.isForServer ? [] : ['require'])];
    const commonJs = moduleType === 'javascript/esm' && commonJsStatementIn(tree, missing);
    if (commonJs) {
      const { cause, ...rest } = causeOf(trace, 'commonjs', 'cjs');
      const problem = `The code is CommonJS, but ${cause} makes it an ES module, where require and module.exports do not exist: it will fail when it runs.`;
      return { ...rest, problem, evidence: evidenceOf(commonJs) };
    }
    const assignment =
      moduleType === 'javascript/auto' && esStatement && tree?.body.find(assignsModuleExports);
    if (assignment && commonJsStatementIn(tree, ['module'])) {
      return { ...mixedSystems(trace, root), evidence: evidenceOf(assignment) };
    }
    const [last] = trace.loaders;
    if (moduleType === 'json' && last && isJavaScriptModule(trace.result)) {
      const problem = `${last.name} gave JavaScript, but the module's type is json, so it is parsed as JSON.`;
      const fix =
        last.origin === 'inline'
          ? "Start the request with !!, which drops the file's type."
          : "Give its rule type: 'javascript/auto'.";
      const suggestions = [setInRule(last.rule, 'type', 'javascript/auto')];
      return { problem, fix, suggestions, evidence: evidenceOf({ start: 0 }), loaderIndex: 0 };
    }
    return [];
  },
};

/** A cheap test, so that most modules are not parsed. */
function mayMixSystems(trace: Trace, text: string): boolean {
  if (trace.moduleType === 'javascript/dynamic') return failedToParse(trace);
  if (trace.moduleType === 'javascript/esm') return /\b(exports|require)\b/.test(text);
  const hasKeyword = /(?:^|[;}/])\s*(?:import|export)\s*[\s{*'"]/m;
  return (
    trace.moduleType === 'javascript/auto' &&
    text.includes('module.exports') &&
    hasKeyword.test(text)
  );
}

function assignsModuleExports(node: AnyNode): boolean {
  const { expression } = node.type === 'ExpressionStatement' ? node : {};
  return (
    expression?.type === 'AssignmentExpression' && dottedName(expression.left) === 'module.exports'
  );
}

function mixedSystems(trace: Trace, root: Trace): Omit<FindingDraft, 'evidence'> {
  const effect = 'makes this an ES module, where assigning to module.exports fails when it runs.';
  const imports = (content: Content | undefined) =>
    esStatementIn(parseSource(textOf(content), 'js'));
  const babel = loaderSteps(trace).find(
    ({ loader, step, stepIndex }) =>
      knownLoader(loader.name).compiler === 'Babel' &&
      imports(step.output) &&
      !imports(inputOf(trace, stepIndex)),
  );
  return babel
    ? {
        stepIndex: babel.stepIndex,
        problem: `Babel added an import, which ${effect}`,
        fix: "Set its sourceType to 'unambiguous', so that it adds a require to such a file.",
        suggestions: [setOption(root, babel.loader, ['sourceType'], 'unambiguous')],
      }
    : { problem: `An import or export ${effect}`, fix: 'Use one module system.' };
}

/**
 * Finds what decided the file's module system. `packageType` and `extension` are those that would
 * select the other system.
 */
function causeOf(
  trace: Trace,
  packageType: string,
  extension: string,
): Pick<FindingDraft, 'fix' | 'rule' | 'location' | 'suggestions'> & { cause: string } {
  const { typeRule, packageJson } = trace.evidence ?? {};
  const rename = `name the file ${baseName(trace.resourcePath).replace(/\w+$/, extension)}`;
  const override = "or give it a rule with type: 'javascript/auto'";
  if (trace.rules.some(({ path, author }) => path === typeRule && author !== 'webpack')) {
    return {
      cause: `the type in ${typeRule ?? ''}`,
      rule: typeRule,
      fix: "Change that type to 'javascript/auto'.",
      suggestions: [setInRule(typeRule, 'type', 'javascript/auto')],
    };
  }
  // Node also reads "type", so changing it could break things that no trial would show. A rule is
  // suggested instead.
  const test = patternForFile(trace.resourcePath);
  const title = `Add a rule that gives ${baseName(trace.resourcePath)} the type 'javascript/auto'`;
  const suggestions = [addRule(title, { test, type: 'javascript/auto' })];
  if (/^[cm][jt]s$/.test(extensionOf(trace)) || !packageJson?.type) {
    return {
      cause: `the extension .${extensionOf(trace)}`,
      fix: `Either ${rename}, ${override}.`,
      suggestions,
    };
  }
  return {
    cause: `"type": "${packageJson.type}" in package.json`,
    location: { file: packageJson.path },
    suggestions,
    fix: `Remove "type" from ${packageJson.path} or make it "${packageType}", ${rename}, ${override}.`,
  };
}
