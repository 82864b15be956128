import { firstLine, inEachStep, unfoundModuleIn, withOrigin, type Check } from '../check';
import { adviseOnPackage } from '../edits/install-advice';

/** Typical errors of code that runs against the wrong version of another package. */
const MISMATCH =
  /is not a (function|constructor)|Cannot (read|destructure)|Cannot find (module|package)|\bversion\b|Requires |could not be loaded|not (defined|iterable|supported)/i;

export const loaderVersion: Check = {
  code: 'loader-version',
  stage: 'loader-setup',
  symptomOf: ['loader-options', 'missing-plugin', 'syntax-not-enabled'],
  detect: inEachStep(({ step: { errors }, loader }) => {
    const complaint = errors[0]?.split('\n').slice(0, 3).join(' ') ?? '';
    const missing = unfoundModuleIn(complaint);
    // If the error names a missing module, only that peer counts. Otherwise only an installed peer
    // of the wrong version does.
    const peer = loader.package?.peers.find(({ name, installed, isAdmitted }) =>
      missing === undefined
        ? installed !== undefined && !isAdmitted
        : `${missing}/`.startsWith(`${name}/`) && !isAdmitted,
    );
    if (!loader.package || !peer || !MISMATCH.test(complaint)) return [];
    const { name, version } = loader.package;
    return {
      problem: `${name} ${version} needs ${peer.name} ${peer.range}, and the project has ${peer.installed ?? 'none'}.`,
      ...(peer.installed === undefined
        ? adviseOnPackage({ name: peer.name, standing: 'known', meant: [] })
        : {
            fix: `Install a version of ${name} that supports ${peer.name} ${peer.installed}, or move to ${peer.name} ${peer.range}.`,
            needsInstall: true,
          }),
      evidence: [
        `${withOrigin(loader)} failed with: ${firstLine(complaint)}`,
        `Its peerDependencies have "${peer.name}": "${peer.range}"`,
      ],
    };
  }),
};
