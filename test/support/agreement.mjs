import { expect } from 'vitest';
import { allTraces, asModule } from './oracle.mjs';
import { expectBuilt, filesOf, leavingNoTrace, leavingUntouched, ownBuild } from './own-build.mjs';
import { expectRulesAsBuilt } from './rules.mjs';
import { session } from './session.mjs';

/** Each use of a file, as its own trace. */
async function tracesOf(inspect, file) {
  const asThePanel = { bundle: 'if-it-emits' };
  const memory = {};
  const first = await inspect(file, asThePanel, { memory });
  const traces = [first];
  for (const { number } of first.uses?.slice(1) ?? [])
    traces.push(await inspect(file, asThePanel, { use: number, memory }));
  return traces;
}

/** A loader has a step, or else a pitch answered before its turn. */
function expectEveryLoaderSeen({ loaders, steps, request }) {
  const seen = steps.flatMap(({ loaderIndex, skipped = [] }) => [loaderIndex, ...skipped]);
  const unseen = loaders.filter(
    ({ noStep }, index) =>
      noStep === 'unrecorded' || !(seen.includes(index) || noStep === 'source-test'),
  );
  expect(unseen, request).toEqual([]);
}

/** The first line of what the tool itself said, without the words that we put before it. */
const gistOf = ({ cause, message }) =>
  (cause ?? message.replace(/^.*?: /, '')).trim().split('\n')[0];

/** Each of our errors is one that the build prints, and we and `check` name each file that it fails on. */
function expectSameFailures(failed, checked, { output, failedFiles }) {
  expect(failed, output).not.toEqual([]);
  for (const { error } of failed) {
    expect(gistOf(error)).not.toBe('');
    expect(output).toContain(gistOf(error));
  }
  expect(failed.map(({ resourcePath }) => resourcePath)).toEqual(
    expect.arrayContaining(failedFiles),
  );

  const named = [
    ...checked.errors.map(({ module, location }) => module ?? location?.file),
    ...checked.findings.flatMap(({ modules }) => modules.map(({ file }) => file)),
  ];
  expect(checked.error, JSON.stringify(checked)).toBeDefined();
  expect(named, JSON.stringify(checked)).toEqual(expect.arrayContaining(failedFiles));
}

/**
 * The rule above all others. Inspects every file with no flags, then runs the project's own build:
 * each module is among its file's uses and each use is a module, no healthy file has a finding, and
 * the two fail together, with the same errors. So does `check`, which costs a second build and may be
 * left out for a slow tool. Gives each file's traces.
 */
export async function expectAgreement(
  app,
  {
    files,
    choices,
    nodeOptions,
    checks = true,
    comparesRules = false,
    build = () => ownBuild(app, 'build', nodeOptions),
  } = {},
) {
  const present = Object.entries(filesOf(app)).filter(
    ([, it]) => it !== 'a folder' && it !== 'a link',
  );
  const names = files ?? present.map(([name]) => name);
  const { inspect, check, dispatcher } = session(app, choices);
  const inspected = {};
  const checked = await leavingNoTrace(app, async () => {
    // The check goes first, since its graph then settles each file that the build does not import.
    const report = checks ? await check() : { findings: [], errors: [] };
    for (const name of names) inspected[name] = await tracesOf(inspect, app.path(name));
    return report;
  });
  await dispatcher.dispose();
  const { code, output, modules, failedFiles } = await build();

  const used = Object.values(inspected)
    .flat()
    .filter(({ uses }) => uses?.length !== 0)
    .flatMap(allTraces);
  const failed = used.filter(({ error }) => error && error.kind !== 'nested');
  if (code !== 0) {
    const inspectedFailures = failedFiles.filter((file) => names.map(app.path).includes(file));
    expectSameFailures(failed, checked, { output, failedFiles: inspectedFailures });
    return inspected;
  }
  expect(
    [...failed, checked].flatMap(({ error }) => error ?? []),
    output,
  ).toEqual([]);
  used.forEach(expectEveryLoaderSeen);
  if (comparesRules) expectRulesAsBuilt(checked, { modules });
  // Whether time is wasted depends on the machine, and makes no build unhealthy.
  const findings = checked.findings.filter(({ code }) => code !== 'wasted-work');
  expect([findings, checked.errors]).toEqual([[], []]);

  for (const [name, traces] of Object.entries(inspected)) {
    const isOwn = ({ resourcePath, file }) => (resourcePath ?? file) === app.path(name);
    const built = modules.filter(isOwn).map(({ request, moduleType, loaders, result }) => ({
      request,
      moduleType,
      loaders,
      result,
    }));
    const isUsed = traces[0].uses.length > 0;
    const shown = isUsed ? traces.flatMap(allTraces).filter(isOwn).map(asModule) : [];
    const distinct = (all) =>
      [...new Set(all.map((it) => JSON.stringify(it)))].sort().map((it) => JSON.parse(it));
    expect.soft(distinct(shown), name).toEqual(distinct(built));
    const findings = traces
      .flatMap((it) => it.findings)
      .filter((it) => isUsed || it.severity === 'error');
    expect(findings, name).toEqual([]);
    expect(traces.flatMap((it) => it.notices).join(), name).not.toContain('could not be generated');
  }
  return inspected;
}

/** One file agrees with the project's build. With `orSays`, we must say why it may not. */
export async function expectBuiltOrNamed(app, { inspect, orSays }) {
  const trace = await leavingUntouched(app, () => app.inspect(...inspect));
  if (orSays) {
    expect([...trace.notices, trace.error?.message].join('\n')).toMatch(new RegExp(orSays));
    return expect(trace.findings).toEqual([]);
  }
  expectBuilt(trace, await ownBuild(app));
  expectEveryLoaderSeen(trace);
  expect(trace.notices.filter((it) => it.includes('may differ'))).toEqual([]);
}
