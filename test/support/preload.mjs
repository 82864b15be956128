// Loaded first by the Node processes of the small cases. There are thousands, and most end within
// seconds, so starting up is most of their cost.
import v8 from 'node:v8';
import { compileCacheFolder } from '../../src/host/workers/compile-cache.ts';
import { SESSION_VARIABLE } from '../../src/model/launch.ts';
import { useCodeCache } from '../../src/worker/code-cache.ts';

// The optimising compiler would take a core from the test beside it, and seldom pay it back.
v8.setFlagsFromString('--no-opt');
// A worker has turned the cache on already.
const folder = compileCacheFolder();
if (folder && !process.env[SESSION_VARIABLE]) useCodeCache(folder);
