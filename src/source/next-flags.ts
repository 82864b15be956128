export function namesTurbopack(args: string[]): boolean {
  return args.some((it) => /^--turbo(pack)?$/.test(it));
}

/** Whether these arguments make a Next.js of this major version build with Turbopack. */
export function asksForTurbopack(args: string[], major: number): boolean {
  return namesTurbopack(args) || (major >= 16 && !args.includes('--webpack'));
}
