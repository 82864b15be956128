// What a trace from a file must look like. A field that is not named here is dropped.
import * as v from 'valibot';
import type { Detail } from '../../model/detail';
import type { Evidence, UnknownOption } from '../../model/evidence';
import type { FailureCode, FailureKind, RefusedSetting } from '../../model/failure';
import type { FindingCode, OtherFile, Replacement } from '../../model/finding';
import { isRecord } from '../../model/guards';
import type { NoStepReason, RuleVerdict, SourceMap, Trace } from '../../model/trace';

const MAX_ITEMS = 5000;

const text = v.string();
const name = v.pipe(text, v.maxLength(1024));
const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const amount = v.pipe(v.number(), v.finite());
const list = <Item extends v.GenericSchema>(item: Item, most = MAX_ITEMS) =>
  v.pipe(v.array(item), v.maxLength(most));
const texts = list(text);
const flag = v.literal(true);

/** An object in which the second group of fields may be absent. */
function fields<Needed extends v.ObjectEntries, Others extends v.ObjectEntries>(
  required: Needed,
  optional: Others,
) {
  return v.object({ ...required, ...v.partial(v.object(optional)).entries });
}

/**
 * Accepts any short word, since a later release may add new ones, and they only choose the wording
 * of a message.
 */
const word = <Word extends string>() =>
  v.custom<Word>((it) => typeof it === 'string' && /^[a-zA-Z-]{1,40}$/.test(it));

/**
 * Not checked in depth: for fields that only the checks read, and for source maps, whose reader
 * catches errors.
 */
const uncheckedObject = <Shape>() => v.custom<Shape>(isRecord);

const base64 = v.pipe(
  text,
  v.check((it) => it.length % 4 === 0 && !/[^A-Za-z\d+/]/.test(it.replace(/={1,2}$/, ''))),
);
const content = v.union([
  fields({ text }, { fullSize: count, digest: name }),
  fields({ base64 }, { fullSize: count }),
]);
const location = fields({ file: text }, { line: count, column: count });

const loader = fields(
  { name, path: text, origin: v.picklist(['inline', 'cli', 'config', 'plugin']) },
  {
    options: v.unknown(),
    optionDigests: v.record(text, name),
    rule: name,
    raw: v.boolean(),
    baseIndex: count,
    enforce: v.picklist(['pre', 'post']),
    noStep: word<NoStepReason>(),
    package: v.object({
      name,
      version: name,
      peers: list(fields({ name, range: name, isAdmitted: v.boolean() }, { installed: name })),
    }),
  },
);

const step = fields(
  {
    loaderIndex: count,
    ms: amount,
    async: v.boolean(),
    phase: v.picklist(['pitch', 'normal']),
    status: v.picklist(['ok', 'error', 'timeout', 'crashed', 'running', 'cancelled']),
    warnings: texts,
    errors: texts,
    notes: texts,
    logs: list(text, 100_000),
    dependencies: list(text, 100_000),
    emitted: list(v.object({ name: text, size: count })),
  },
  {
    output: content,
    nestedMs: amount,
    skipped: list(count),
    stack: text,
    targets: text,
    notSplit: text,
    awaiting: v.picklist(['callback', 'promise']),
    sourceMap: uncheckedObject<SourceMap>(),
    fault: v.variant('kind', [
      v.object({ kind: v.literal('never-called-back') }),
      v.object({
        kind: v.literal('called-back-twice'),
        answers: list(fields({ summary: text }, { site: location })),
      }),
      fields({ kind: v.literal('content-first') }, { site: location }),
      v.object({ kind: v.literal('not-content'), received: text }),
    ]),
    inside: list(fields({ name: text }, { output: content }), 500),
    settings: fields({ found: texts, missing: texts }, { digests: texts, browsers: text }),
    undeclared: list(fields({ path: text, isFolder: v.boolean() }, { site: location })),
    unknownOptions: list(uncheckedObject<UnknownOption>()),
    refusedValues: list(uncheckedObject<RefusedSetting>()),
  },
);

const rule = fields(
  {
    path: name,
    matched: v.boolean(),
    reason: text,
    loaders: texts,
    outcome: v.picklist(['matched', 'missed', 'dropped', 'not-tried']),
    author: v.picklist(['user', 'plugin', 'webpack']),
  },
  {
    label: text,
    type: text,
    sideEffects: v.boolean(),
    folded: flag,
    location,
    miss: uncheckedObject<RuleVerdict['miss']>(),
    nearMiss: uncheckedObject<RuleVerdict['nearMiss']>(),
  },
);

const edit = fields(
  {
    title: text,
    files: list(
      fields(
        {
          file: text,
          digest: text,
          diff: texts,
          replacements: list(uncheckedObject<Replacement>()),
        },
        { recodes: flag },
      ),
    ),
  },
  { request: text },
);

const otherFile = v.object({ file: text, effect: word<OtherFile['effect']>() });

const finding = v.pipe(
  fields(
    {
      code: word<FindingCode>(),
      severity: v.picklist(['error', 'warning']),
      message: text,
      problem: text,
      fix: text,
      evidence: texts,
      tracePath: list(count),
    },
    {
      stepIndex: count,
      loaderIndex: count,
      rule: name,
      location,
      needsInstall: flag,
      way: list(
        fields(
          { issuer: text, request: text },
          { file: text, location, addedBy: text, chosenBy: text },
        ),
      ),
      trial: v.variant('outcome', [
        fields(
          { outcome: v.literal('works'), edit, result: text },
          {
            otherFiles: list(otherFile),
            isConfirmed: flag,
            alternatives: list(
              fields({ edit, result: text }, { otherFiles: list(otherFile), isConfirmed: flag }),
            ),
          },
        ),
        fields(
          { outcome: v.picklist(['fails', 'not-tried']), reason: text },
          { otherAttempts: texts },
        ),
      ]),
    },
  ),
  // `docs` is opened as a file, so it is never taken from the saved trace.
  v.transform((it) => ({ ...it, docs: `docs/findings.md#${it.code}` })),
);

const setup = fields(
  { root: name, mode: name, env: texts },
  {
    realRoot: name,
    config: text,
    configName: text,
    configNames: texts,
    nodeEnv: text,
    script: text,
    command: text,
    tool: name,
    build: text,
    builds: texts,
    node: v.object({
      path: text,
      version: text,
      source: v.picklist([
        'setting',
        'version file',
        'PATH',
        'login shell',
        'version manager',
        'editor',
        'command line',
      ]),
      insteadOf: v.optional(text),
    }),
  },
);

const use = fields(
  {
    kind: v.picklist(['entry', 'import', 'plugin', 'read-by-loader']),
    build: text,
    request: text,
    loaders: texts,
    number: count,
  },
  {
    issuer: text,
    dependency: name,
    layer: text,
    role: text,
    plugin: text,
    location,
    written: text,
    failed: flag,
  },
);

const linkage = fields(
  {
    asks: list(
      fields(
        {
          form: v.picklist(['bare', 'import', 'namespace', 'require']),
          names: texts,
          text,
          location,
        },
        { members: texts },
      ),
    ),
  },
  {
    exports: v.object({ names: list(text, 100_000), empty: texts, isOpen: v.boolean() }),
    classNames: list(text, 100_000),
  },
);

const failure = fields(
  { kind: word<FailureKind>(), message: text },
  {
    code: word<FailureCode>(),
    cause: text,
    hint: text,
    location,
    refused: list(uncheckedObject<RefusedSetting>()),
  },
);

export const TRACE: v.GenericSchema<unknown, Trace> = fields(
  {
    formatVersion: v.literal(1),
    engine: fields(
      { name: v.picklist(['webpack', 'rspack', 'turbopack', 'builtin']), version: name },
      { reason: text },
    ),
    rawRequest: text,
    request: text,
    resource: text,
    resourcePath: text,
    moduleType: name,
    loaders: list(loader, 100),
    steps: list(step, 200),
    rules: list(rule),
    findings: list(finding, 1000),
    notices: texts,
    children: list(v.lazy(() => TRACE)),
  },
  {
    setup,
    uses: list(use),
    loaderFiles: list(text, 100_000),
    issuer: text,
    location,
    moduleTypeReason: text,
    linkage,
    via: v.picklist(['pitch', 'block', 'import', 'url', 'importModule', 'loadModule', 'request']),
    source: content,
    result: content,
    bundled: content,
    shipped: list(fields({ file: text, content }, { from: text, isNameUnknown: flag })),
    error: failure,
    errorIfImported: failure,
    unbuilt: fields({}, { readBy: text }),
    silenced: count,
    details: list(v.object({ kind: word<Detail['kind']>(), summary: text, text })),
    sourceMaps: v.boolean(),
    experiment: flag,
    applied: list(edit),
    evidence: uncheckedObject<Evidence>(),
  },
);
