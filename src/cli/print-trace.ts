import path from 'node:path';
import { describeLinkage, stepEvidence } from '../host/present/evidence';
import { sizeOf, type Content } from '../model/content';
import {
  describeLocation,
  describeOrigin,
  describeOtherUse,
  describeTime,
  describeUse,
  elideRoot,
  formatSize,
  NESTED_KIND_NAMES,
  NO_USE,
  withoutRoot,
} from '../model/format';
import {
  describeSize,
  handedOnBy,
  pipelineOf,
  skippedNames,
  type PipelineStep,
} from '../model/pipeline';
import { isHypothetical, type Trace } from '../model/trace';
import { printFailure, printNotices, printSetup } from './print-common';
import { printChange, printContent } from './print-content';
import { printFinding } from './print-findings';
import type { Page } from './terminal';

export class TracePrinter {
  private readonly root: string | undefined;
  private readonly isCalm: boolean;

  constructor(
    private readonly page: Page,
    private readonly trace: Trace,
  ) {
    this.root = trace.setup?.root;
    this.isCalm = isHypothetical(trace);
  }

  /** The verdict comes last, where a terminal leaves the reader. */
  print(command: 'inspect' | 'resolve'): void {
    const { page, trace } = this;
    printSetup(page, trace.engine, trace.setup);
    this.uses();
    if (trace.moduleType !== '') this.chain();
    if (command === 'resolve') this.rules();
    else this.run(trace);
    printNotices(page, trace.notices);
    if (trace.error) {
      page.line();
      if (this.isCalm) printNotices(page, [`It would fail: ${this.short(trace.error.message)}`]);
      else printFailure(page, trace.error, this.root);
    }
    for (const finding of trace.findings) printFinding(page, finding, this.root);
  }

  private short(text: string): string {
    return withoutRoot(text, this.root);
  }

  private uses(): void {
    const { page, trace, root } = this;
    const [shown, ...others] = trace.uses ?? [];
    if (this.isCalm) page.line(NO_USE);
    if (!shown) return;
    page.line(describeUse(shown, root));
    for (const use of others) {
      page.line(
        ['dim', `  --use ${use.number}  ${describeOtherUse(use, shown, root)}`],
        ['red', use.failed ? '  fails' : ''],
      );
    }
  }

  private chain(): void {
    const { page, trace } = this;
    page.line();
    page.line(
      ['bold', this.short(trace.resource || trace.rawRequest)],
      ['dim', `  ${trace.moduleType}`],
    );
    page.line(['dim', this.short(trace.request)]);
    if (trace.loaders.length === 0) page.line('No loaders apply.');
    for (const loader of trace.loaders) {
      const options =
        loader.options === undefined ? '' : `  ${this.short(JSON.stringify(loader.options))}`;
      page.line(`  ${loader.name}`, ['dim', `  ${describeOrigin(loader)}${options}`]);
    }
  }

  private rules(): void {
    const { page, trace } = this;
    const shown = trace.rules.filter(({ folded }) => !folded);
    if (shown.length > 0) this.heading('Rules');
    for (const { matched, path, reason, label, location } of shown) {
      const remarks = [label, location?.line && describeLocation(location, this.root)].filter(
        Boolean,
      );
      page.line(
        matched ? ['green', '  ✓ '] : ['dim', '  ✗ '],
        `${path}  ${elideRoot(reason, this.root)}`,
        ['dim', remarks.map((it) => `  (${it ?? ''})`).join('')],
      );
    }
    if (trace.moduleTypeReason) {
      page.line(`\nThe type ${trace.moduleType} is ${this.short(trace.moduleTypeReason)}.`);
    }
  }

  private run(trace: Trace): void {
    if (trace.source && !(trace.via === 'block')) this.whole('Source', trace.source);
    for (const step of pipelineOf(trace)) this.step(step);
    if (trace.bundled) this.whole('In the bundle', trace.bundled);
    const linkage = describeLinkage(trace);
    if (linkage) this.heading('For its importer', [linkage]);
    this.nested(trace);
  }

  private nested(trace: Trace): void {
    for (const child of trace.children) {
      if (child === handedOnBy(trace)) {
        printNotices(this.page, child.notices);
        this.nested(child);
        continue;
      }
      const kind = NESTED_KIND_NAMES[child.via ?? 'request'];
      this.heading(`↳ ${this.short(child.resource || child.rawRequest)}`, [kind, child.moduleType]);
      this.page.indented(() => {
        this.run(child);
        printNotices(this.page, child.notices);
      });
    }
  }

  private whole(title: string, content: Content): void {
    this.heading(title, [formatSize(sizeOf(content))]);
    this.page.indented(() => printContent(this.page, content));
  }

  private step(at: PipelineStep): void {
    const { page } = this;
    const { step, loader, input } = at;
    const isPitch = step.phase === 'pitch';
    const skipped = skippedNames(at);
    this.heading(loader.name, [
      isPitch && (step.skipped || step.status !== 'ok' ? 'pitch' : 'pitch, passed'),
      skipped.length > 0 && `skipped ${skipped.join(', ')}`,
      step.async ? 'async' : 'sync',
      describeTime(at),
      describeSize(at),
      step.status !== 'ok' && step.status,
    ]);
    page.indented(() => {
      if (step.output) printChange(page, input, step.output);
      if (step.fault?.kind === 'not-content') {
        page.line(`It gave ${step.fault.received}, which is not content.`);
      }
      for (const fact of stepEvidence(at, this.root)) page.line(['dim', fact]);
      for (const log of step.logs) page.line(['dim', 'printed '], log);
      for (const { name, size } of step.emitted) {
        page.line(['dim', 'emits '], `${name} (${formatSize(size)})`);
      }
      for (const warning of step.warnings) page.line(['yellow', 'warning '], this.short(warning));
      for (const error of step.errors) {
        page.line(
          this.isCalm ? ['dim', 'would fail '] : ['red', 'error '],
          this.short(error.split('\n')[0] ?? ''),
        );
      }
      printNotices(page, step.notes);
    });
  }

  private heading(title: string, facts: (string | false | undefined)[] = []): void {
    this.page.line();
    this.page.line(['bold', title], ['dim', `  ${facts.filter(Boolean).join(' · ')}`.trimEnd()]);
  }
}
