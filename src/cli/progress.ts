import type { Progress } from '../model/build-report';
import { withoutCommands } from './ci/github';
import { neutralise } from './terminal';

/** A log is not redrawn, so it gets a line only now and then. */
const LOG_INTERVAL_MS = 3000;

/** Shows on stderr how far a build has come. `end` takes a terminal's line away again. */
export function showProgress(startsAtOnce: boolean): {
  onProgress: (progress: Progress) => void;
  end: () => void;
} {
  const { stderr } = process;
  const isTerminal = stderr.isTTY && process.env.TERM !== 'dumb';
  const redraw = (text: string) => stderr.write(`\r\x1b[K${text}`);
  let loggedAt = Date.now();
  let done = 0;
  if (isTerminal && startsAtOnce) redraw('Starting the build…');
  return {
    onProgress({ activity = 'Building', fraction, message }) {
      done = Math.max(done, fraction ?? 0);
      const line = `${activity}${fraction === undefined ? '' : ` ${Math.round(done * 100)}%`}: ${neutralise(message)}`;
      if (isTerminal) redraw(line);
      if (isTerminal || Date.now() - loggedAt < LOG_INTERVAL_MS) return;
      loggedAt = Date.now();
      stderr.write(`${withoutCommands(line)}\n`);
    },
    end() {
      if (isTerminal) redraw('');
    },
  };
}
