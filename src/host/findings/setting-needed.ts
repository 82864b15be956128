import { isInstalled } from '../../model/format';
import type { Repair } from '../../model/repair';
import { setInRule } from '../repairs/changes';
import { firstLine, loaderSteps, type Detector } from './detector';

/** As in "set `experiments.css` to `false`", or "via 'experiments.asyncWebAssembly: true'". */
const SETTING =
  /\b(?:set|via|enable) \W?((?:experiments|output|resolve|optimization)\.[\w.]+)(?:\W? to|:) \W?(true|false)\b/;
const RULE_TYPE = /\bset \W?\{ type: ["']([\w/]+)["'] \}/;

/** The bundler or a loader says itself which setting it needs, so that is what is tried first. */
export const settingNeeded: Detector = {
  code: 'setting-needed',
  stage: 'loader-setup',
  symptomOf: ['setting-needed'],
  isConfigWide: true,
  detect(trace, { setup }) {
    const complaints = [
      ...loaderSteps(trace).flatMap(({ step, stepIndex, loader }) =>
        [...step.errors, ...step.warnings].map((text) => ({ text, stepIndex, loader })),
      ),
      {
        text: trace.error?.kind === 'parse' ? trace.error.message : '',
        stepIndex: undefined,
        loader: undefined,
      },
    ];
    const { text = '', stepIndex, loader } = complaints.find((it) => SETTING.test(it.text)) ?? {};
    const [, key, value] = SETTING.exec(text) ?? [];
    if (key === undefined) return [];
    const title = `Set ${key} to ${value ?? ''}`;
    const inConfig: Repair = {
      title,
      changes: [{ type: 'set-field', path: key.split('.'), value: value === 'true' }],
    };
    const type = RULE_TYPE.exec(text)?.[1];
    return {
      stepIndex,
      location: setup?.config && !isInstalled(setup.config) ? { file: setup.config } : undefined,
      problem: `${loader?.name ?? 'The bundler'} cannot do its work with ${key} as it is.`,
      fix: `${title}${type ? `, or give the rule the type '${type}'` : ''}.`,
      repairs: [inConfig, type !== undefined && setInRule(loader?.rule, 'type', type)],
      evidence: [`It said: ${firstLine(text)}`],
    };
  },
};
