import { describeLinkage, stepEvidence } from '../host/present/evidence';
import { displayText } from '../host/present/stage-content';
import { pluginNotes } from '../host/present/stage-details';
import { isInPipeline, stagesOf, type Stage } from '../host/present/stages';
import { bytesOf, sizeOf } from '../model/content';
import { describeTime, formatSize, NESTED_KIND_NAMES, withoutRoot } from '../model/format';
import { describeSize, handedOnBy, skippedNames, type PipelineStep } from '../model/pipeline';
import type { Loader, Trace } from '../model/trace';
import { usageError } from './arguments';
import { writeOutput } from './output';
import { printFailure, printHeading, printNotices } from './print-common';
import { printChange } from './print-content';
import { namesLoader } from './step-name';
import { neutralise, Page, wantsColour } from './terminal';

/** The stages that `--step` counts. The bundle's is left out unless its code was generated. */
export function numberedStages(trace: Trace): Stage[] {
  return stagesOf(trace).filter(({ role, content }) => role !== 'bundle' || content);
}

/** For `--step`: writes one stage's exact bytes to a pipe, or its text, made safe, to a terminal. */
export function writeStep(trace: Trace, wanted: string): void {
  const stages = numberedStages(trace);
  const withContent = stages.filter(({ content }) => content);
  const exact = withContent.filter(({ name, role }) =>
    wanted === 'shipped'
      ? role === 'file' || role === 'bundle'
      : name.toLowerCase() === wanted.toLowerCase(),
  );
  const named =
    exact.length > 0 || /^\d+$/.test(wanted)
      ? exact
      : withContent.filter(({ call }) => call && namesLoader(wanted, call.loader, trace));
  const byName = wanted === 'shipped' ? named.at(-1) : named[0];
  const stage = /^\d+$/.test(wanted) ? stages[Number(wanted)] : byName;
  const listWithNumbers = (some: Stage[]) =>
    some.map((it) => `${stages.indexOf(it)} ${it.name}`).join(', ');
  if (named.length > 1 && wanted !== 'shipped') {
    throw usageError(
      `Several steps are named ${wanted}.`,
      `Give its number: ${listWithNumbers(named)}.`,
    );
  }
  if (trace.error) {
    const page = new Page(wantsColour(process.stderr));
    printFailure(page, trace.error, trace.setup?.root);
    process.stderr.write(page.toString());
  } else if (!stage?.content) {
    throw usageError(
      `There is no step ${wanted} that has any content.`,
      `The steps are: ${listWithNumbers(stages)}.`,
    );
  }
  if (!stage?.content) return;
  if (stage.content.fullSize) {
    process.stderr.write(
      `Only the start was kept: the full size is ${formatSize(stage.content.fullSize)}.\n`,
    );
  }
  const content = trace.shipped?.find(({ file }) => file === stage.file)?.content ?? stage.content;
  writeOutput(process.stdout.isTTY ? neutralise(displayText(content)) : bytesOf(content));
}

export function describeOptions({ options }: Loader, root: string | undefined): string {
  return options === undefined ? '' : `  ${withoutRoot(JSON.stringify(options), root)}`;
}

/** Prints each step, then the nested requests. In a hypothetical chain, errors are not shown in red. */
export function printSteps(
  page: Page,
  trace: Trace,
  root: string | undefined,
  isHypothetical: boolean,
): void {
  for (const stage of numberedStages(trace)) {
    const { name, role, content, call, input, parent, file } = stage;
    const title = parent ? `${parent.name}: ${name}` : name;
    if (call) printCall(page, title, stage, call, root, isHypothetical);
    else if (content && role !== 'branch') {
      printHeading(page, title, [file, formatSize(sizeOf(content))]);
      page.indented(() =>
        printChange(page, role === 'plugin' ? input?.content : undefined, content),
      );
    }
  }
  const linkage = describeLinkage(trace);
  if (linkage) printHeading(page, 'Exports', [linkage]);

  const printNested = (parent: Trace) => {
    for (const child of parent.children) {
      if (isInPipeline(child, parent)) printNested(child);
      else {
        printHeading(page, `↳ ${withoutRoot(child.resource || child.rawRequest, root)}`, [
          NESTED_KIND_NAMES[child.via ?? 'request'],
          child.moduleType,
        ]);
        page.indented(() => printSteps(page, child, root, isHypothetical));
      }
      printNotices(page, child.notices);
    }
  };
  printNested(trace);
}

function printCall(
  page: Page,
  title: string,
  stage: Stage,
  call: PipelineStep,
  root: string | undefined,
  isHypothetical: boolean,
): void {
  const { step, loader, input } = call;
  const skipped = skippedNames(call);
  printHeading(page, title, [
    step.phase === 'pitch' &&
      (step.skipped || step.status !== 'ok' ? 'pitch' : 'pitch: returned nothing'),
    skipped.length > 0 && `skipped ${skipped.join(', ')}`,
    step.async ? 'async' : 'sync',
    describeTime(call),
    describeSize(call),
    step.status !== 'ok' && step.status,
  ]);
  page.indented(() => {
    if (loader.options !== undefined) page.line(['dim', `options${describeOptions(loader, root)}`]);
    for (const fact of stepEvidence(call, root)) page.line(['dim', fact]);
    // A pitch's stub, such as style-loader's, is alike for every file. `--step` prints it.
    const isStub = step.skipped && handedOnBy(call.trace);
    if (step.output && !isStub && !stage.lastPlugin) printChange(page, input, step.output);
    if (step.fault?.kind === 'not-content') {
      page.line(`It gave ${step.fault.received}, which is not content.`);
    }
    for (const log of step.logs) page.line(['dim', 'printed '], log);
    for (const { name, size } of step.emitted) {
      page.line(['dim', 'emits '], `${name} (${formatSize(size)})`);
    }
    for (const warning of step.warnings) {
      page.line(['yellow', 'warning '], withoutRoot(warning, root));
    }
    for (const error of step.errors) {
      page.line(
        isHypothetical ? ['dim', 'would fail '] : ['red', 'error '],
        withoutRoot(error, root),
      );
    }
    printNotices(page, [...step.notes, ...pluginNotes(stage)]);
  });
}
