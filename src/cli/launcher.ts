#!/usr/bin/env node
import { compileCacheFolder } from '../host/workers/compile-cache';
import { runBundle } from '../source/run-bundle';

// The first argument is the command.
runBundle(compileCacheFolder(), process.argv[2] ?? '');
