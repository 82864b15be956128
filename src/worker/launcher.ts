// Every Node process of a session loads this first, and so does each of its threads.
import fs from 'node:fs';
import { describeOldNode, isNodeTooOld } from '../model/node';
import { runBundle } from '../source/run-bundle';
import { joinSession } from './session';

const session = joinSession();
// A script may bring its own Node. It cannot go on without us, since nothing would guard the disk.
if (session && isNodeTooOld(process.version)) {
  fs.writeSync(2, `${describeOldNode({ path: process.execPath, version: process.version })}\n`);
  process.exit(2);
}
if (session) runBundle(session.codeCache, session.build ? 'build' : 'inspect');
