#!/usr/bin/env node
import { compileCacheFolder } from '../host/workers/compile-cache';
import type { Failure } from '../model/failure';
import { describeOldNode, isNodeTooOld } from '../model/node';
import { runBundle } from '../source/run-bundle';

if (isNodeTooOld(process.version)) refuseOldNode();
// The first argument is the command.
else runBundle(compileCacheFolder(), process.argv[2] ?? '');

/** Not in the bundle, which such a Node may be unable to load. */
function refuseOldNode(): void {
  const message = describeOldNode({ path: process.execPath, version: process.version });
  const error: Failure = { kind: 'usage', code: 'node-too-old', message };
  if (process.argv.includes('--json')) console.log(JSON.stringify({ formatVersion: 1, error }));
  else console.error(`error ${message}`);
  process.exitCode = 2;
}
