import picomatch from 'picomatch';

/** Whether a `sideEffects` value marks a file as free of them. `file` is relative to its package. */
export function saysNoSideEffects(flag: unknown, file: string): boolean {
  if (typeof flag !== 'string' && !Array.isArray(flag)) return flag === false;
  const relative = file.replaceAll('\\', '/').replace(/^\.\//, '');
  // A pattern without a slash is for a file of that name in any folder.
  return ![flag].flat().some((pattern) => {
    const glob = String(pattern);
    return (
      glob !== '' && picomatch(glob.includes('/') ? glob : `**/${glob}`, { dot: true })(relative)
    );
  });
}
