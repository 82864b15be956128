import { offsetFor, wantsEveryCase } from './sample-offset.mjs';
import { repository } from './project.mjs';

/** Fixes the offset for all files of a run. It is printed again at the end, beside any failure. */
export default function setup() {
  if (wantsEveryCase(process.env)) return undefined;
  const offset = offsetFor(repository, process.env);
  process.env.LOADER_CHAIN_SAMPLE = String(offset);
  const print = () =>
    console.log(
      `Slow cases are sampled at offset ${offset}. Replay: LOADER_CHAIN_SAMPLE=${offset}`,
    );
  print();
  return print;
}
