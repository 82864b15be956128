// A shell can start Node without our variables: `NODE_OPTIONS=… node x.js`, or `env -i node x.js`.
// These scripts stand in for `node` and `env`, and put the variables back.
import fs from 'node:fs';
import path from 'node:path';
import { SESSION_FILES, SESSION_VARIABLE } from '../model/launch';
import { quoted } from '../source/shell';
import { unpatched } from './disk/patch';
import type { Session } from './session';

const MAY_DROP_VARIABLES = /NODE_OPTIONS|LOADER_CHAIN|\benv\s+-/;
/** Where a shell looks if it is given no PATH. */
const DEFAULT_PATH = '/usr/local/bin:/usr/bin:/bin';

/** `env`, with `rejoin` put in front of the command that it runs. */
const envScript = (rejoin: string) => `
next=option
for word do
  shift
  case $next:$word in
    option:-[uCP] | option:--unset | option:--chdir) next=value ;;
    value:*) next=option ;;
    option:-S* | option:--split-string*) next=argument ;;
    option:-* | option:*=*) ;;
    option:*) set -- "$@" ${quoted(rejoin)}; next=argument ;;
  esac
  set -- "$@" "$word"
done
exec /usr/bin/env "$@"`;

const rejoinScript = ({ folder, nodeOptions }: Session) => `
flags=${quoted(nodeOptions.join(' '))}
case $NODE_OPTIONS in "$flags"*) ;; *) NODE_OPTIONS="$flags $NODE_OPTIONS" ;; esac
export NODE_OPTIONS ${SESSION_VARIABLE}=${quoted(folder)}
exec "$@"`;

let scripts: { env: string; node: string } | undefined;

/** Each is alone in a folder, so that it can be put on PATH without the other. */
function writeScripts(session: Session) {
  const home = fs.mkdtempSync(path.join(session.folder, 'rejoin-'));
  const write = (name: string, text: string) => {
    const file = path.join(home, name, name);
    fs.mkdirSync(path.dirname(file));
    fs.writeFileSync(file, `#!/bin/sh\n${text}\n`, { mode: 0o700 });
    return file;
  };
  const rejoin = write('rejoin', rejoinScript(session));
  return {
    env: write('env', envScript(rejoin)),
    node: write('node', `exec ${quoted(rejoin)} ${quoted(process.execPath)} "$@"`),
  };
}

/** The command and the PATH under which each Node that a program starts is in the session. */
export function withRejoining(session: Session, words: string[], givenPath: string | undefined) {
  const { env, node } = (scripts ??= unpatched(() => writeScripts(session)));
  const folders = (givenPath ?? DEFAULT_PATH).split(path.delimiter);
  const programs = path.join(session.folder, SESSION_FILES.programs);
  const mayDrop = MAY_DROP_VARIABLES.test(words.join(' '));
  // The session's own `node` is enough for a script that we cannot read, if it is on PATH.
  const needed = mayDrop || !folders.includes(programs) ? [node, env] : [env];
  const first = needed.map((it) => path.dirname(it));
  return {
    PATH: [...first, ...folders.filter((it) => !first.includes(it))].join(path.delimiter),
    words: mayDrop ? words.map((it) => it.replaceAll(process.execPath, () => node)) : words,
  };
}
