declare module 'loader-runner' {
  export function runLoaders(
    options: {
      resource: string;
      loaders: object[];
      context: object;
      readResource(
        path: string,
        done: (error: Error | null, bytes?: Buffer | string) => void,
      ): void;
    },
    done: (error: unknown, outcome?: { result?: unknown[] }) => void,
  ): void;
}
