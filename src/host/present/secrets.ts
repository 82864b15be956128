import { allTraces, type Trace } from '../../model/trace';
import { MASK, Secrets } from '../project/secrets';

/**
 * Masks, in place, each secret in the options and the environment. Returns the secrets, so that the
 * caller can mask them everywhere else.
 */
export function maskSettings(trace: Trace): string[] {
  const secrets = new Secrets();
  const maskLine = (line: string) => String(secrets.mask(line));
  for (const loader of allTraces(trace).flatMap(({ loaders }) => loaders)) {
    loader.options = secrets.mask(loader.options);
  }
  // A tool may print a secret that no option holds.
  for (const detail of trace.details ?? []) detail.text = detail.text.replace(/.+/g, maskLine);
  if (trace.setup) trace.setup.env = trace.setup.env.map(maskLine);
  return secrets.all;
}

/** Whether an exported trace has a masked value in an option or in `--env`. */
export function hasMaskedSettings(trace: Trace): boolean {
  const options = allTraces(trace).flatMap(({ loaders }) => loaders.map((it) => it.options));
  return JSON.stringify([options, trace.setup?.env]).includes(MASK);
}
