// Every Node process of a session loads this first, and so does each of its threads.
import { runBundle } from '../source/run-bundle';
import { joinSession } from './session';

const session = joinSession();
if (session) runBundle(session.codeCache, session.build ? 'build' : 'inspect');
