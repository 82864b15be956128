#!/usr/bin/env node
import { compileCacheFolder } from '../host/workers/compile-cache';
import { runBundle } from '../source/run-bundle';

runBundle(compileCacheFolder());
