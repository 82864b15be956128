import { FailureError } from '../../../model/failure';
import { asList } from '../../../model/guards';
import { copiesOf, withOverrides, type Configs } from '../../configs';
import { loadFailure } from '../failure';
import { NextApi, TESTED_MAJORS } from './api';
import { readNextCommand, usesRspack } from './command';
import { exploreLayers } from './layers';
import { openRspack } from './rspack';
import { openTurbopack, type TurbopackHost } from './turbopack';
import { openWebpack, webpackConfigsOf } from './webpack';

/** `program` is the file of the `next` command, which is not run. */
export async function loadNext(program: string, host: TurbopackHost): Promise<Configs> {
  const command = readNextCommand(program);
  process.env.NODE_ENV ??= command.isDev ? 'development' : 'production';
  process.env.NEXT_RUNTIME = 'nodejs';
  return configsOf(new NextApi(program, command), host).catch((error: unknown) => {
    throw loadFailure(error, host.session.project.config ?? command.folder);
  });
}

async function configsOf(next: NextApi, host: TurbopackHost): Promise<Configs> {
  const { project } = host.session;
  const { version, major, namesTurbopack } = next.command;
  const isOwnChoice = project.engine === 'auto';
  // A config's plugins ask this variable which bundler they are for.
  if (next.command.usesTurbopack && isOwnChoice) {
    process.env.TURBOPACK ??= namesTurbopack ? '1' : 'auto';
  }
  const loaded = await next.loadConfig();
  const usesTurbopack = next.command.usesTurbopack && !usesRspack();
  const { file } = loaded;
  const shared = { file, env: [], files: asList(file).map(String) };

  let obstacle = '';
  try {
    if (usesTurbopack && isOwnChoice) {
      const bundler = await openTurbopack(next, loaded, host);
      const given = { mode: next.command.isDev ? 'development' : 'production' };
      return { ...shared, given, bundler, copies: copiesOf({}) };
    }
  } catch (error) {
    if (!(error instanceof FailureError) || error.failure.code !== 'missing-api') throw error;
    obstacle = ` Loader Chain cannot work with this Turbopack: ${error.failure.cause ?? ''}`;
    delete process.env.TURBOPACK;
  }

  const configs = await webpackConfigsOf(next, loaded);
  const given = configs.map((it) => withOverrides(it, project.overrides));
  const notices = [
    usesTurbopack &&
      'This command builds with Turbopack, which does not run these chains. What is shown is the chain that it would have with webpack' +
        (major >= 16 ? ', as `--webpack` gives it.' : ', without `--turbopack`.') +
        obstacle,
    !TESTED_MAJORS.includes(major) &&
      `Next.js ${version} is not one of the versions that Loader Chain is tested with, so its real chain may differ.`,
  ];
  return {
    ...shared,
    given,
    copies: copiesOf(given),
    bundler: usesRspack() ? openRspack(next, given) : openWebpack(next),
    notices: notices.filter((it) => it !== false),
    explore: exploreLayers,
  };
}
