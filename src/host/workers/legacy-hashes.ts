// A check first builds without `--openssl-legacy-provider`, as the project's own command does.
import type { Problem } from '../../model/build-report';
import { LEGACY_HASHES } from '../../model/launch';
import type { BuildAssembly } from './build-assembly';

/** Node's code for the error, and OpenSSL's. A thread or a plugin passes on only the text. */
const HIDDEN_HASH = /ERR_OSSL_EVP_UNSUPPORTED|\berror:0308010C\b/;

/** The error to report, if the build failed because it lacks that flag. */
export function lackOfLegacyHashes({ facts, failure, built }: BuildAssembly): Problem | undefined {
  const { node, nodeOptions = [] } = facts.started;
  const errors = [failure, ...built.flatMap(({ result }) => result.errors)];
  const isLacking = errors.some((it) => HIDDEN_HASH.test(it?.message ?? ''));
  if (!isLacking || nodeOptions.includes(LEGACY_HASHES)) return undefined;
  const { command } = facts.project.launch ?? {};
  return {
    message:
      `${command === undefined ? 'The build' : `\`${command}\``} fails on Node ${node?.version ?? ''} with ERR_OSSL_EVP_UNSUPPORTED: it uses a hash, such as MD4, that OpenSSL 3 hides.\n` +
      `Set NODE_OPTIONS=${LEGACY_HASHES} in the script, or update webpack and its loaders and plugins. The modules were checked with that flag.`,
  };
}
