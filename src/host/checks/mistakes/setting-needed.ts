import { isInstalled } from '../../../model/format';
import type { Step } from '../../../model/trace';
import { firstLine, loaderSteps, type Check } from '../check';
import { setInConfig, setInRule } from '../edits/changes';

/** As in "set `experiments.css` to `false`", or "via 'experiments.asyncWebAssembly: true'". */
const SETTING =
  /\b(?:set|via|enable) \W?((?:experiments|output|resolve|optimization)\.[\w.]+)(?:\W? to|:) \W?(true|false)\b/;
const RULE_TYPE = /\bset \W?\{ type: ["']([\w/]+)["'] \}/;

/** The bundler or a loader says itself which setting it needs, so that is what is tried first. */
export const settingNeeded: Check = {
  code: 'setting-needed',
  stage: 'loader-setup',
  symptomOf: ['setting-needed'],
  isConfigWide: true,
  detect(trace, { setup }) {
    const complaintOf = ({ errors, warnings }: Step) =>
      [...errors, ...warnings].find((it) => SETTING.test(it));
    const { step, stepIndex, loader } = loaderSteps(trace).find((it) => complaintOf(it.step)) ?? {};
    const ofParser = trace.error?.kind === 'parse' ? trace.error.message : '';
    const text = (step && complaintOf(step)) ?? ofParser;
    const [, key, value] = SETTING.exec(text) ?? [];
    if (key === undefined) return [];
    const inConfig = setInConfig(key.split('.'), value === 'true');
    const type = RULE_TYPE.exec(text)?.[1];
    return {
      stepIndex,
      location: setup?.config && !isInstalled(setup.config) ? { file: setup.config } : undefined,
      problem: `${loader?.name ?? 'The bundler'} cannot do its work with ${key} as it is.`,
      fix: `${inConfig.title}${type ? `, or give the rule the type '${type}'` : ''}.`,
      suggestions: [inConfig, type !== undefined && setInRule(loader?.rule, 'type', type)],
      evidence: [`It said: ${firstLine(text)}`],
    };
  },
};
