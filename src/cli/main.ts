import { version } from '../../package.json';
import { emptyBuildResult } from '../model/build-report';
import { emptyCheckReport } from '../model/check-report';
import { emptyDiffReport } from '../model/diff-report';
import { toFailure } from '../model/failure';
import { emptyFindReport } from '../model/find-report';
import { emptyRulesReport } from '../model/rules-report';
import { emptyTrace, NO_ENGINE } from '../model/trace';
import { keepCompiledCode } from '../source/launcher';
import { outputOf, parseArguments, type Arguments } from './arguments';
import { formatForCi } from './ci/formats';
import { withoutCommands } from './ci/github';
import { runCommand, UNUSABLE, type Result, type Show } from './commands';
import { helpFor } from './help';
import { guardOutput, writeOutput } from './output';
import { printDetails, printFailure } from './print-common';
import { Page, toSafeJson, wantsColour } from './terminal';

function exitCodeOf({ error, entries = [], places }: Result): number {
  if (!error) return entries.length > 0 || places?.length === 0 ? 1 : 0;
  return UNUSABLE.includes(error.kind) ? 2 : 1;
}

/** The JSON to print beside an error, so that it has the shape that the command promises. */
function emptyResult(command: Arguments['command'] | undefined): object {
  if (command === 'check') return emptyCheckReport();
  if (command === 'diff') return emptyDiffReport();
  if (command === 'find') return emptyFindReport();
  if (command === 'rules') return emptyRulesReport();
  return command === 'build'
    ? { formatVersion: 1, engine: NO_ENGINE, ms: 0, ...emptyBuildResult() }
    : emptyTrace('');
}

/** In JSON, `notices` also names what was held back, since programs look for it there. */
function forJson(result: Result): Result {
  const heldBack = result.details?.filter(({ kind }) => kind === 'held-back') ?? [];
  const notices = new Set([...heldBack.map(({ text }) => text), ...(result.notices ?? [])]);
  return heldBack.length > 0 ? { ...result, notices: [...notices] } : result;
}

async function main(argv: string[]): Promise<number> {
  const { command, json: isJson, ci } = outputOf(argv);
  const isWorkflowLog = ci !== undefined || (command === 'check' && !!process.env.GITHUB_ACTIONS);
  let showsSavedTrace = false;
  const exitCodeFor = (result: Result) => (showsSavedTrace ? 0 : exitCodeOf(result));
  const show: Show = (result, print) => {
    if (isJson) return;
    // A format for CI has stdout to itself, and the log still gets the text.
    const stream = ci || exitCodeFor(result) === 2 ? process.stderr : process.stdout;
    const page = new Page(wantsColour(stream));
    print(page);
    const text = isWorkflowLog ? withoutCommands(page.toString()) : page.toString();
    if (stream === process.stdout) writeOutput(text);
    else stream.write(text);
  };

  let result: Result;
  try {
    const args = parseArguments(argv);
    if (args.command === 'help' || args.command === 'version') {
      const text = args.command === 'help' ? helpFor(command) : version;
      writeOutput(`${isJson ? JSON.stringify(text) : text}\n`);
      return 0;
    }
    // `show` succeeds even if the trace that it prints holds a failure.
    showsSavedTrace = args.command === 'show';
    result = await runCommand(args, show);
    keepCompiledCode();
    const { details = [] } = result;
    // With --step, the output is that step's content and nothing else.
    if (args.step === undefined) show(result, (page) => printDetails(page, details, args.verbose));
  } catch (thrown) {
    showsSavedTrace = false;
    const error = toFailure(thrown);
    result = { ...emptyResult(command), error };
    show(result, (page) => printFailure(page, error));
  }
  if (isJson) writeOutput(`${toSafeJson(forJson(result))}\n`);
  if (ci) writeOutput(formatForCi(ci, { ...emptyCheckReport(), ...result }));
  return exitCodeFor(result);
}

guardOutput();
void main(process.argv.slice(2)).then((code) => {
  process.exitCode = code;
});
