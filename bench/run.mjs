// npm run bench [-- PART…]: prints the table of docs/performance.md.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { installDependencies, repository } from '../scripts/lib/shell.mjs';
import { packageExtension, vsix } from '../scripts/lib/vsix.mjs';
import { nodePath, withNode } from '../test/matrix/installs.mjs';
import { commit } from '../test/support/git.mjs';
import { writeFiles } from '../test/support/project.mjs';
import { both, ratio, sideBySide, time, times } from './measure.mjs';
import {
  application,
  assetImports,
  component,
  manyRules,
  misleadingText,
  plainProject,
  sheet,
  wastefulProject,
} from './projects.mjs';

installDependencies();
await packageExtension();

const SHEET = './src/part0/s7.scss';
const ours = (cwd, ...args) => ({ cwd, args: [path.join(repository, 'dist/cli.js'), ...args] });
const webpackCli = (cwd, ...args) => ({
  cwd,
  args: [path.join(cwd, '../node_modules/webpack-cli/bin/cli.js'), ...args],
});
const row = (work, figure, beside, result, target, holds) =>
  `| ${[work, figure, beside, result, target, holds === undefined ? '' : holds ? 'yes' : '**no**'].join(' | ')} |`;

/** A build that did less would be no faster in any sense that matters. */
async function expectSameBundle(...commands) {
  const bundles = new Set();
  for (const command of commands) {
    const dist = path.join(command.cwd, 'dist');
    fs.rmSync(dist, { recursive: true, force: true });
    await sideBySide(1, { command });
    bundles.add(
      fs
        .readdirSync(dist)
        .map((name) => name + fs.readFileSync(path.join(dist, name)))
        .join(),
    );
  }
  if (bundles.size > 1) throw new Error("The bundle differs from webpack-cli's.");
}

const app = application(1000);
const PARTS = {
  async cold() {
    const inspection = ours(app, 'inspect', SHEET, '--json');
    const least = { cwd: app, args: [path.join(repository, 'bench/floor.cjs'), SHEET] };
    const onNode24 = (command) => ({ ...command, program: nodePath(24), env: withNode(24) });
    const { small, floor, small24, floor24, large } = await sideBySide(25, {
      small: inspection,
      floor: least,
      small24: onNode24(inspection),
      floor24: onNode24(least),
      large: ours(application(10_000), 'inspect', SHEET, '--json'),
    });
    const growth = [ratio(large, small), ratio(large, small, 'mb')];
    return [
      row(
        'Cold inspection, Node 24',
        both(small24),
        `the floor: ${both(floor24)}`,
        times(ratio(small24, floor24)),
        'at most 1.0×',
        ratio(small24, floor24) <= 1,
      ),
      row(
        'Cold inspection, Node 20',
        both(small),
        `the floor: ${both(floor)}`,
        times(ratio(small, floor)),
        'at most 1.1×',
        ratio(small, floor) <= 1.1,
      ),
      row(
        'The same at 10,000 modules',
        both(large),
        'at 1,000',
        `${times(growth[0])} time, ${times(growth[1])} memory`,
        'at most 1.15×',
        growth.every((it) => it <= 1.15),
      ),
    ];
  },

  async options() {
    const { optionTrials } = await import('./in-process.mjs');
    const { cold, tenTrials } = await optionTrials(app, SHEET, 5);
    const cost = ratio(tenTrials, cold);
    const beside = `a cold inspection: ${both(cold)}`;
    return [
      row(
        'Ten trials of other options',
        both(tenTrials),
        beside,
        times(cost),
        'at most 1×',
        cost <= 1,
      ),
    ];
  },

  async spare() {
    const { withSpare } = await import('./in-process.mjs');
    const { cold, afterEdit, trial, nextTrial } = await withSpare(app, SHEET, 9);
    return [
      ['Re-run after a config edit', afterEdit],
      ['The first trial of a fix', trial],
      ['A trial straight after it', nextTrial],
    ].map(([work, figure]) =>
      row(work, both(figure), `a cold one: ${both(cold)}`, `${times(ratio(cold, figure))} faster`),
    );
  },

  async builds() {
    const { inspection, doctor } = await sideBySide(3, {
      inspection: ours(app, 'inspect', SHEET, '--json'),
      doctor: webpackCli(app, '-c', 'rsdoctor.config.js'),
    });
    const { build, cli } = await sideBySide(7, { build: ours(app, 'build'), cli: webpackCli(app) });
    await expectSameBundle(ours(app, 'build'), webpackCli(app));
    const [speedUp, slowDown, memory] = [
      ratio(doctor, inspection),
      ratio(build, cli),
      ratio(build, cli, 'mb'),
    ];
    return [
      row(
        'Cold inspection, Node 20',
        both(inspection),
        `Rsdoctor: ${both(doctor)}`,
        `${times(speedUp)} faster`,
        'at least 15×, less memory',
        speedUp >= 15 && inspection.mb < doctor.mb,
      ),
      row(
        'Build Bundle',
        both(build),
        `webpack-cli: ${both(cli)}`,
        `${times(slowDown)} time, ${times(ratio(build, cli, 'cpu'))} CPU, ${times(memory)} memory`,
        'at most 1.05× time',
        slowDown <= 1.05,
      ),
    ];
  },

  async check() {
    const rows = [];
    for (const [modules, rounds] of [
      [1000, 5],
      [10_000, 1],
    ]) {
      const healthy = application(modules, { isHealthy: true });
      const { check, cli } = await sideBySide(rounds, {
        check: ours(healthy, 'check'),
        cli: webpackCli(healthy),
      });
      const [slowDown, memory] = [ratio(check, cli), ratio(check, cli, 'mb')];
      rows.push(
        row(
          `Check Project, ${modules.toLocaleString('en')} modules`,
          both(check),
          `webpack-cli: ${both(cli)}`,
          `${times(slowDown)} time, ${times(memory)} memory`,
          'at most 1.35× time, 1.8× memory',
          slowDown <= 1.35 && memory <= 1.8,
        ),
      );
    }
    return rows;
  },

  async trial() {
    const { withTrial, cli } = await sideBySide(3, {
      withTrial: ours(app, 'check'),
      cli: webpackCli(app),
    });
    const beside = `webpack-cli: ${both(cli)}`;
    return [
      row(
        'Check Project, with one fix to try',
        both(withTrial),
        beside,
        times(ratio(withTrial, cli)),
      ),
    ];
  },

  async diff() {
    const root = application(1000, { isHealthy: true });
    const config = path.join(root, 'webpack.config.js');
    const saved = fs.readFileSync(config, 'utf8');
    const inTurn = async (text, commands) => {
      fs.writeFileSync(config, text);
      return sideBySide(3, commands);
    };
    try {
      commit({ root, write: (files) => writeFiles(root, files) });
      const tidied = `const unused = 1;\n${saved}const alsoUnused = 2;\n`;
      const { same, cli } = await inTurn(tidied, {
        same: ours(root, 'diff'),
        cli: webpackCli(root),
      });
      const changed = tidied.replace(
        "'sass-loader']",
        "{ loader: 'sass-loader', options: { additionalData: (text) => text + 'a { top: 0 }' } }]",
      );
      const { found, cold } = await inTurn(changed, {
        found: { ...ours(root, 'diff'), code: 1 },
        cold: ours(root, 'inspect', SHEET),
      });
      const more = (found.ms - same.ms) / cold.ms;
      return [
        row(
          '`diff`, with the same output',
          both(same),
          `webpack-cli: ${both(cli)}`,
          times(ratio(same, cli)),
          'at most 2.3×',
          ratio(same, cli) <= 2.3,
        ),
        row(
          '`diff`, with a line to find among three',
          both(found),
          `a cold inspection: ${both(cold)}`,
          `${more.toFixed(1)} of those more`,
          'at most 5 more',
          more <= 5,
        ),
      ];
    } finally {
      fs.writeFileSync(config, saved);
      fs.rmSync(path.join(root, '.git'), { recursive: true, force: true });
    }
  },

  async find() {
    const healthy = application(1000, { isHealthy: true });
    const { find, check } = await sideBySide(3, {
      find: ours(healthy, 'find', '.card-7--2'),
      check: ours(healthy, 'check'),
    });
    const { laterSearches } = await import('./in-process.mjs');
    const large = application(10_000, { isHealthy: true });
    const [rare, common] = await laterSearches(large, ['.card-7--2', '-webkit-user-select']);
    const later = (work, ms) => row(work, time(ms), '', '', 'under 200 ms', ms < 200);
    const cost = ratio(find, check);
    return [
      row('`find`', both(find), `\`check\`: ${both(check)}`, times(cost), 'at most 1×', cost <= 1),
      later('A later search, 10,000 modules', rare),
      later('The same for a text that 5,000 of them have', common),
    ];
  },

  async growth() {
    const rows = [];
    for (const [work, small, large] of [
      ['Four times the asset imports in one file', assetImports(1000), assetImports(4000)],
      ['Ten times the rules', manyRules(50), manyRules(500)],
    ]) {
      const { few, many, cliFew, cliMany } = await sideBySide(3, {
        few: ours(small, 'check'),
        many: ours(large, 'check'),
        cliFew: webpackCli(small),
        cliMany: webpackCli(large),
      });
      const [growth, theirs] = [ratio(many, few, 'cpu'), ratio(cliMany, cliFew, 'cpu')];
      rows.push(
        row(
          `${work}, in \`check\``,
          both(many),
          `webpack-cli: ${both(cliMany)}`,
          `${times(growth)} the CPU time, and webpack ${times(theirs)}`,
        ),
      );
    }
    return rows;
  },

  async rules() {
    const { rules, resolve } = await sideBySide(9, {
      rules: ours(app, 'rules', '--json'),
      resolve: ours(app, 'resolve', SHEET, '--json'),
    });
    const [wasteful, cured] = ['wasteful', 'cured'].map(wastefulProject);
    await sideBySide(1, { fix: ours(cured, 'check', '--fix') });
    const [before, after] = [wasteful, cured].map((it) => webpackCli(it));
    const builds = await sideBySide(5, { before, after });
    await expectSameBundle(before, after);
    return [
      ['`rules`', rules, 'a cold `resolve`', resolve, 1],
      [
        'A build after `check --fix` has cured wasted work',
        builds.after,
        'before',
        builds.before,
        0.7,
      ],
    ].map(([work, figure, peer, beside, most]) =>
      row(
        work,
        both(figure),
        `${peer}: ${both(beside)}`,
        times(ratio(figure, beside)),
        `at most ${most}×`,
        ratio(figure, beside) <= most,
      ),
    );
  },

  async search() {
    const misleading = misleadingText();
    const { named, hidden, cli } = await sideBySide(3, {
      named: ours(misleading, 'inspect', 'src/site/main.scss', '--json'),
      hidden: ours(misleading, 'inspect', 'src/hidden.jsx', '--json'),
      cli: webpackCli(misleading),
    });
    return [
      ['A sheet whose name 150 others mention', named, 0.5],
      ['A use that only the whole graph shows', hidden, 1.25],
    ].map(([work, figure, most]) =>
      row(
        work,
        both(figure),
        `webpack-cli: ${both(cli)}`,
        times(ratio(figure, cli)),
        `at most ${most}×`,
        ratio(figure, cli) <= most,
      ),
    );
  },

  async warm() {
    const { warmInspection } = await import('./in-process.mjs');
    const rows = [];
    for (const [kind, file, text] of [
      ['SCSS', SHEET, sheet(7)],
      ['JSX', './src/part0/c7.jsx', component(7)],
    ]) {
      const { total, toLastStep, loaders, extra } = await warmInspection(
        app,
        file,
        (run) => `${text}/* ${run} */`,
      );
      rows.push(
        row(
          `Warm re-inspection, ${kind}`,
          `${time(toLastStep)} to the last step, ${time(total)} in all`,
          `its loaders: ${time(loaders)}`,
          `${time(extra)} more`,
          'at most 10 ms more',
          extra <= 10,
        ),
      );
    }
    return rows;
  },

  async builtin() {
    const [small, large] = [1000, 10_000].map(plainProject);
    const { few, many, webpack } = await sideBySide(9, {
      few: ours(small, 'build', '--engine', 'builtin'),
      many: ours(large, 'build', '--engine', 'builtin'),
      webpack: webpackCli(large),
    });
    return [
      row(
        'Built-in engine, 10,000 modules',
        both(many),
        `webpack: ${both(webpack)}`,
        `${times(ratio(webpack, many))} faster`,
        'at least 2.5×',
        ratio(webpack, many) >= 2.5,
      ),
      row(
        'The same',
        time(many.ms),
        `1,000 modules: ${time(few.ms)}`,
        times(ratio(many, few)),
        'linear: at most 10×',
        ratio(many, few) <= 10,
      ),
    ];
  },

  async frameworks() {
    const rows = [];
    for (const [name, title, target] of [
      ['next', 'Next.js 16', 10],
      ['docusaurus', 'Docusaurus'],
      ['storybook', 'Storybook'],
      ['angular', 'Angular CLI'],
      ['rspack', 'Rspack 2'],
    ]) {
      const { inspection, build } = await (await import('./frameworks.mjs')).firstResult(name);
      const speedUp = ratio(build, inspection);
      rows.push(
        row(
          `First result, ${title}`,
          both(inspection),
          `its build: ${both(build)}`,
          `${times(speedUp)} as fast`,
          target && `at least ${target}×`,
          target && speedUp >= target,
        ),
      );
    }
    return rows;
  },

  async turbopack() {
    const { inspection, build, warm } = await (await import('./frameworks.mjs')).underTurbopack();
    const share = ratio(inspection, build, 'cpu');
    const extra = warm.total - warm.loaders;
    return [
      row(
        'First result, Turbopack',
        both(inspection),
        `its build: ${both(build)}`,
        `${times(share)} its CPU time`,
        'at most 0.33×',
        share <= 1 / 3,
      ),
      row(
        'Warm re-inspection, Turbopack',
        time(warm.total),
        `its loaders: ${time(warm.loaders)}`,
        `${time(extra)} more`,
        'at most 150 ms more',
        extra <= 150,
      ),
    ];
  },

  async lenses() {
    const { acorn, scan, skip } = (await import('./in-process.mjs')).lenses();
    return [
      row(
        'Lenses, 10,000 lines',
        time(scan),
        `one acorn parse: ${time(acorn)}`,
        times(scan / acorn),
        'at most 1.3×',
        scan / acorn <= 1.3,
      ),
      row(
        'The same with no `!` in a string',
        time(skip),
        'the same',
        times(skip / acorn),
        'no parse',
        skip / acorn < 0.5,
      ),
    ];
  },

  async editor() {
    const { repaint, manyLines, oneLine, activation } = await (
      await import('./editor.mjs')
    ).inEditor(app);
    const { size } = fs.statSync(vsix);
    return [
      row('Keystroke to repaint, JSX', time(repaint)),
      row('Longest pause of the panel, 5 MB output', time(manyLines)),
      row('Longest pause of the panel, 1 MB line', time(oneLine)),
      row('Activation', time(activation)),
      row('The `.vsix`', `${(size / 1e6).toFixed(2)} MB`, '', '', 'under 2.5 MB', size < 2.5e6),
    ];
  },
};

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const unknown = wanted.find((name) => !(name in PARTS));
if (unknown)
  throw new Error(`There is no part "${unknown}". Choose from: ${Object.keys(PARTS).join(', ')}.`);
console.log(
  `\n${os.availableParallelism()} cores of ${os.cpus()[0].model}, Node ${process.version}\n`,
);
console.log(
  '| Work | Loader Chain | Beside | Result | Target | Holds |\n| --- | --- | --- | --- | --- | --- |',
);
for (const name of wanted) console.log((await PARTS[name]()).join('\n'));
