import { getSystemErrorMap } from 'node:util';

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
