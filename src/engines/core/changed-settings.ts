// A plugin may rely on a setting that we have changed. If it then fails, the project is not to blame.
import { asRecord } from '../../model/guards';
import { runningPlugin } from './running-plugin';

const namesRead = new Map<unknown, Set<string>>();

/** Sets the member at `name`, such as `optimization.minimize`, and notes each plugin that reads it. */
export function changeSetting(options: object, name: string, value: unknown): void {
  const keys = name.split('.');
  const key = keys.pop() ?? '';
  const owner = keys.reduce((it, each) => asRecord(it[each]), asRecord(options));
  // What was off anyway has not changed.
  if (!owner[key]) return void (owner[key] = value);
  let current = value;
  Object.defineProperty(owner, key, {
    enumerable: true,
    configurable: true,
    get() {
      const plugin = runningPlugin();
      if (plugin !== undefined) {
        namesRead.set(plugin, (namesRead.get(plugin) ?? new Set()).add(name));
      }
      return current;
    },
    set: (next: unknown) => (current = next),
  });
}

export const changedSettingsReadBy = (plugin: unknown): string[] => [
  ...(namesRead.get(plugin) ?? []),
];
