// What an inspection switches off, since its bundle has one module. A check keeps all of it.
import { asRecord } from '../../model/guards';
import { changeSetting } from '../core/changed-settings';
import { writtenRules } from '../rules/written';
import type { Compiler } from './api';

/** These would remove all that the module exports, or only take time. */
const OPTIMIZATIONS = [
  ...['minimize', 'concatenateModules', 'usedExports', 'sideEffects', 'innerGraph'],
  ...['mangleExports', 'inlineExports', 'splitChunks', 'realContentHash'],
];

/**
 * `experiments.inlineConst` and `inlineEnum` stay on. They only permit an option of the parser or of
 * SWC, and Rspack fails each module that has such an option without its permit.
 */
export function switchOffOptimizations({ options }: Compiler): void {
  const switchOff = (flags: unknown, name: string) => {
    if (asRecord(flags)[name]) asRecord(flags)[name] = false;
  };
  for (const name of OPTIMIZATIONS.filter((it) => options.optimization[it])) {
    changeSetting(options, `optimization.${name}`, false);
  }
  switchOff(options.experiments, 'lazyBarrel');
  const parsers = [
    ...Object.values(asRecord(asRecord(options.module).parser)),
    ...writtenRules(options).map(({ written }) => written.parser),
  ];
  for (const parser of parsers) switchOff(parser, 'inlineConst');
}
