import inspector from 'node:inspector';
import type { Call } from '../engines/recorder/watch-calls';
import type { DebugTarget } from '../model/job';
import type { Trace } from '../model/trace';
import type { Channel } from './channel';

const HANDLE = '__loaderChainTarget';

/** Waits for a debugger, then returns a listener that arms a breakpoint just before the call. */
export function awaitDebugger(
  target: DebugTarget,
  { send }: Channel,
): (trace: Trace, call: Call, loaderFunction: unknown) => void {
  inspector.open(0, '127.0.0.1');
  send({ type: 'debugger', url: inspector.url() ?? '' });
  inspector.waitForDebugger();

  return (trace, { loaderIndex, phase }, loaderFunction) => {
    const isTarget =
      trace.rawRequest === target.rawRequest &&
      loaderIndex === target.loaderIndex &&
      phase === target.phase;
    if (isTarget) breakOnEntry(loaderFunction);
  };
}

/** A pause that this session asks for stops the program for the attached debugger too. */
function breakOnEntry(loaderFunction: unknown): void {
  const session = new inspector.Session();
  session.connect();
  session.post('Debugger.enable');
  Reflect.set(globalThis, HANDLE, loaderFunction);
  session.post('Runtime.evaluate', { expression: HANDLE }, (_error, { result }) => {
    session.post('Debugger.setBreakpointOnFunctionCall', { objectId: result.objectId });
  });
  Reflect.deleteProperty(globalThis, HANDLE);
}
