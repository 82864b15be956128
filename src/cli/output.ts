import fs from 'node:fs';
import net from 'node:net';
import { messageOf } from '../model/failure';
import { asRecord } from '../model/guards';

let isLost = false;

/** Makes the command exit with 2 if any of its output cannot be written. */
export function guardOutput(): void {
  process.stdout.on('error', (error) => {
    // A reader such as `head` may close the pipe early.
    if (asRecord(error).code === 'EPIPE') process.exit();
    reportLoss(error);
  });
  // It has only progress, and errors that the exit code tells of too.
  process.stderr.on('error', () => undefined);
  process.on('exit', () => {
    if (isLost) process.exitCode = 2;
  });
}

export function writeOutput(data: string | Uint8Array): void {
  if (isLost) return;
  const stream: unknown = process.stdout;
  // Pipes and terminals are sockets. Node's stream for a file drops in silence what did not fit.
  if (stream instanceof net.Socket) stream.write(data);
  else {
    try {
      fs.writeFileSync(process.stdout.fd, data);
    } catch (error) {
      reportLoss(error);
    }
  }
}

function reportLoss(error: unknown): void {
  if (!isLost) process.stderr.write(`error The output could not be written: ${messageOf(error)}\n`);
  isLost = true;
}
