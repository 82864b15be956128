import { expect } from 'vitest';
import { allTraces, asModule } from './oracle.mjs';
import { filesOf, leavingNoTrace, ownBuild } from './own-build.mjs';
import { session } from './session.mjs';

/** Each use of a file, as its own trace. */
async function tracesOf(inspect, file) {
  const asThePanel = { bundle: 'if-it-emits' };
  const first = await inspect(file, asThePanel);
  const traces = [first];
  for (const { number } of first.uses?.slice(1) ?? [])
    traces.push(await inspect(file, asThePanel, { use: number }));
  return traces;
}

/**
 * The rule above all others. Inspects every file with no flags, then runs the project's own build:
 * each module is among its file's uses and each use is a module, no healthy file has a finding, and
 * the two fail together. So does `check`. Gives each file's traces.
 */
export async function expectAgreement(
  app,
  { files, choices, nodeOptions, build = () => ownBuild(app, 'build', nodeOptions) } = {},
) {
  const present = Object.entries(filesOf(app)).filter(
    ([, it]) => it !== 'a folder' && it !== 'a link',
  );
  const names = files ?? present.map(([name]) => name);
  const { inspect, check, dispatcher } = session(app, choices);
  const inspected = {};
  const checked = await leavingNoTrace(app, async () => {
    for (const name of names) inspected[name] = await tracesOf(inspect, app.path(name));
    return check();
  });
  await dispatcher.dispose();
  const { code, output, modules } = await build();

  const used = Object.values(inspected)
    .flat()
    .filter(({ uses }) => uses?.length !== 0);
  expect(
    used.some(({ error }) => error),
    output + JSON.stringify(used.map(({ error }) => error)),
  ).toBe(code !== 0);
  expect(checked.error !== undefined, JSON.stringify(checked)).toBe(code !== 0);
  if (code !== 0) return inspected;
  expect([checked.findings, checked.errors]).toEqual([[], []]);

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
