import { getSystemErrorMap } from 'node:util';
import { asRecord, asString } from '../../model/guards';

/** An error in the shape that Node gives to those of the system. */
export function systemError(code: string, syscall: string, path: string, dest?: string): Error {
  const [errno, [, reason] = []] =
    [...getSystemErrorMap()].find(([, [name]]) => name === code) ?? [];
  const paths = dest === undefined ? `'${path}'` : `'${path}' -> '${dest}'`;
  const error = new Error(`${code}: ${reason ?? 'not possible'}, ${syscall} ${paths}`);
  return Object.assign(error, { errno, code, syscall, path }, dest !== undefined && { dest });
}

/** For what the view cannot hold back. */
export function refusal(what: string): Error {
  const message = `Loader Chain cannot keep ${what} from changing the disk, so an inspection refuses it.`;
  return Object.assign(new Error(message), { code: 'ENOSYS' });
}

/** An error must name the paths that were asked for, and not their places in the shadow. */
export function restate(
  view: { fromShadow(place: string): string },
  method: string,
  error: unknown,
  args: unknown[],
): void {
  const fields = asRecord(error);
  // These fail at some path other than the one that they were given.
  const isDerived = /^(cp|mk.?temp)/.test(method);
  for (const [index, key] of ['path', 'dest'].entries()) {
    const named = fields[key];
    if (typeof named !== 'string') continue;
    const asked = (isDerived ? undefined : asString(args[index])) ?? view.fromShadow(named);
    fields.message = String(fields.message).replace(named, () => asked);
    fields[key] = asked;
  }
}
