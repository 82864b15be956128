/** Whether these arguments make a Next.js of this major version build with Turbopack. */
export function asksForTurbopack(args: string[], major: number): boolean {
  return (
    args.some((it) => /^--turbo(pack)?$/.test(it)) || (major >= 16 && !args.includes('--webpack'))
  );
}
