import { isRecord } from '../../model/guards';
import type { WebpackFlags } from '../../model/launch';

/** The `env` that webpack-cli hands to a config function: `a.b=c` nests, and a bare key is true. */
export function envArgument(
  pairs: string[],
  command: WebpackFlags['command'],
): Record<string, unknown> {
  const env: Record<string, unknown> = {
    serve: { WEBPACK_SERVE: true },
    watch: { WEBPACK_WATCH: true },
    build: { WEBPACK_BUNDLE: true, WEBPACK_BUILD: true },
  }[command ?? 'build'];

  for (const pair of pairs) {
    const [, key = '', value] = /^([^=]*)(?:=(.*))?$/s.exec(pair) ?? [];
    const parents = key.split(/\.(?!$)/);
    const name = parents.pop() ?? '';
    let holder = env;
    for (const parent of parents) {
      const existing = Object.hasOwn(holder, parent) ? holder[parent] : undefined;
      holder = holder[parent] = isRecord(existing) ? existing : {};
    }
    holder[name] = value === '' ? undefined : (value ?? true);
  }
  return env;
}
