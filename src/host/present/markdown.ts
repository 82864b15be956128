import type { Detail } from '../../model/detail';
import {
  describeEngine,
  describeOrigin,
  describeSetup,
  describeTime,
  describeUse,
  NESTED_KIND_NAMES,
  describeNoUse,
} from '../../model/format';
import { describeSize, skippedNames } from '../../model/pipeline';
import type { Trace } from '../../model/trace';
import { displayText } from './stage-content';
import { isInPipeline, stagesOf, type Stage } from './stages';

const MAX_CHARACTERS = 8000;

/** Escapes text so that Markdown shows it as it is, on one line. */
export function plain(text: string): string {
  return text.replace(/\s*[\r\n]\s*/g, ' ').replace(/[\\`*_[\]<>&~|#$!@:]/g, '\\$&');
}

/** A code block. Its fence is longer than any run of backticks inside, so the text cannot close it. */
function fenced(text: string, language = ''): string {
  const shown = text.slice(0, MAX_CHARACTERS);
  const fence = '`'.repeat(
    (shown.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2) + 1,
  );
  const rest =
    text.length > shown.length ? `\n\n… and ${text.length - shown.length} more characters.` : '';
  return `${fence}${language}\n${shown.replace(/\n$/, '')}\n${fence}${rest}`;
}

/** A trace as a report to paste into an issue. */
export function toMarkdown(trace: Trace): string {
  const setup = [describeEngine(trace.engine), ...(trace.setup ? describeSetup(trace.setup) : [])];
  const rules = trace.rules.filter(({ folded }) => !folded);
  const blocks = [
    `# Loader chain of ${plain(trace.resource || trace.rawRequest)}`,
    plain(setup.join(' · ')),
    trace.uses &&
      plain(
        trace.uses[0]
          ? `It is ${describeUse(trace.uses[0], trace.setup?.root)}.`
          : describeNoUse(trace),
      ),
    trace.experiment && '**This is an experiment: the chain differs from the config.**',
    fenced(trace.request),
    ...trace.findings.map(
      ({ severity, code, message }) => `**${code}** (${severity}): ${plain(message)}`,
    ),
    trace.error && `## Error\n\n${fenced(trace.error.message)}`,
    rules.length > 0 &&
      `## Rules\n\n${rules.map((it) => `- ${it.matched ? '✓' : '✗'} ${plain(`${it.path}: ${it.reason}`)}`).join('\n')}`,
    '## Steps',
    ...stepSections(trace),
    ...(trace.details ?? []).map(detailSection),
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}

function detailSection({ summary, text }: Detail): string {
  // Backslashes escape nothing within HTML.
  const title = summary.replace(/[&<>\r\n]/g, (it) => `&#${it.charCodeAt(0)};`);
  return `<details><summary>${title}</summary>\n\n${fenced(text)}\n\n</details>`;
}

function stepSections(trace: Trace): string[] {
  const nestedSections = (parent: Trace): string[] =>
    parent.children.flatMap((child) => {
      if (isInPipeline(child, parent)) return nestedSections(child);
      const title = `${child.resource || child.rawRequest} (${NESTED_KIND_NAMES[child.via ?? 'request']})`;
      return [`## ${plain(title)}`, ...stepSections(child)];
    });
  return [...stagesOf(trace).flatMap(stageSection), ...nestedSections(trace)];
}

function stageSection({ name: title, file, content, language, call }: Stage): string[] {
  const name = file === undefined ? title : `${title}: ${file}`;
  const shown = content ? [fenced(displayText(content), language)] : [];
  if (!call) return content ? [`### ${plain(name)}`, ...shown] : [];
  const { step, loader } = call;
  const skipped = skippedNames(call);
  const facts = [
    describeOrigin(loader),
    step.phase,
    skipped.length > 0 && `skipped ${skipped.join(', ')}`,
    step.status,
    describeTime(call),
    describeSize(call),
  ];
  return [
    `### ${plain(name)}`,
    plain(facts.filter(Boolean).join(' · ')),
    ...(loader.options === undefined
      ? []
      : [fenced(JSON.stringify(loader.options, null, 2), 'json')]),
    ...[...step.errors, ...step.warnings].map((message) => fenced(message)),
    ...shown,
  ];
}
