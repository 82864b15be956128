import type { Engine, LoadedProject } from '../engine';
import type { Webpack } from './api';
import { build } from './build';
import { Inspector } from './inspector';
import { version4 } from './version4';
import { version5 } from './version5';

export function webpackEngine(webpack: Webpack, loaded: LoadedProject, reason: string): Engine {
  const version = webpack.version.startsWith('4.') ? version4(webpack) : version5(webpack);
  let made: Inspector | undefined;
  const inspector = () => (made ??= new Inspector(webpack, version, loaded));
  return {
    info: { name: 'webpack', version: webpack.version, reason },
    prepare: () => inspector().prepare(),
    resolve: (job, record) => inspector().run(job, record, false),
    inspect: (job, record) => inspector().run(job, record, true),
    build: (clock, report) => build(webpack, version, loaded, clock, report),
  };
}
