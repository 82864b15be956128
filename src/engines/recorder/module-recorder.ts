import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import type { BuiltModule } from '../../model/build-report';
import { sameContent, type Content } from '../../model/content';
import { listed, plural } from '../../model/format';
import type { WorkerEvent } from '../../model/protocol';
import {
  isScriptName,
  OWN_PATH,
  type RecordedAsset,
  type RecordedModule,
} from '../../model/record';
import { splitResource } from '../../model/request';
import type { Loader } from '../../model/trace';
import {
  describeLoaders,
  describeModule,
  packageAround,
  type ResolvedChain,
  type Traits,
} from '../chain';
import { explainRules, keyOfVerdicts } from '../rules/explain';
import type { Subject } from '../rules/rule';
import type { OutputFile } from '../shipped';
import type { BuildSteps } from './build-steps';
import { toContent } from './capture';
import type { ChainRecord } from './chain-record';
import { whyNoStep } from './missing-steps';
import { SharedTables } from './shared-tables';
import { untracked } from './untracked';

const MODULES_PER_MESSAGE = 50;

/** What an engine says of a module that it has built. */
export interface ModuleFacts {
  rawRequest: string;
  /** What the bundler gives as the issuer of this module's requests. */
  name: string;
  layer?: string;
  chain: ResolvedChain;
  traits: Traits;
  sourceMaps: boolean;
  /** What the parser received. Absent if the loaders failed. */
  result?: string | Buffer;
}

/** Sends the parent each module of a whole build as soon as it is built, and keeps none of its content. */
export class ModuleRecorder {
  private readonly ids = new Map<string, number>();
  /** By file: each request for it that the rules were tried on. */
  private readonly subjects = new Map<string, Subject[]>();
  private readonly added = new Map<
    number,
    Pick<RecordedModule, 'rawRequest' | 'resource' | 'name'>
  >();
  private readonly tables = new SharedTables();
  private readonly packages = new Map<string, ReturnType<typeof packageAround>>();
  private readonly pending: Promise<void>[] = [];
  /** By loader: on how many modules it ran out of our sight. */
  private readonly unseen = new Map<string, number>();
  private unsent: RecordedModule[] = [];
  private assets: RecordedAsset[] = [];
  /** The scripts of the output are then held against those browsers. */
  private namesBrowsers = false;

  constructor(
    readonly steps: BuildSteps,
    private readonly send: (event: WorkerEvent) => void,
    private readonly keepsAssets = false,
  ) {}

  idOf(key: string): number {
    const id = this.ids.get(key) ?? this.ids.size;
    this.ids.set(key, id);
    return id;
  }

  noteSubject(subject: Subject): void {
    const file = subject.realResource ?? subject.resource ?? '';
    const known = this.subjects.get(file);
    if (known) known.push(subject);
    else this.subjects.set(file, [subject]);
  }

  subjectsOf(resource: string): Subject[] {
    return this.subjects.get(splitResource(resource).path) ?? this.subjects.get(resource) ?? [];
  }

  /** With `lookUp`, the module waits for the path by which it was imported, were no link followed. */
  add(
    key: string,
    record: ChainRecord,
    facts: ModuleFacts,
    lookUp?: Promise<string | undefined>,
  ): void {
    this.namesBrowsers ||= facts.traits.browsers !== undefined;
    if (!lookUp) return this.write(this.idOf(key), record, facts);
    const { matching } = facts.chain;
    this.pending.push(
      lookUp.then((importedPath) => {
        if (matching) matching.importedPath = importedPath;
        this.write(this.idOf(key), record, facts);
      }),
    );
  }

  addAssets(files: OutputFile[]): void {
    this.assets = files.map((file) => {
      const isSheet = file.from === undefined && /\.css(\?|$)/.test(file.name);
      const { name, from, folder } = file;
      const isWanted = this.keepsAssets || (this.namesBrowsers && isScriptName(name));
      const content = isWanted ? toContent(file.read()) : undefined;
      return { name, from, folder, content, text: isSheet ? String(file.read()) : undefined };
    });
  }

  /** Sends the rest. Gives what the record lacks, as noun phrases. */
  async end(modules: BuiltModule[]): Promise<string[]> {
    await Promise.all(this.pending);
    this.flush();
    const inGraph = new Set(modules.map(({ id }) => id));
    const others = [...this.added].filter(([id]) => !inGraph.has(id));
    const names = new Set(others.map(([, { name }]) => name));
    // Only another such module can request one, or else a loader that waits for it.
    const unlisted = others.map(([id, { rawRequest: request, resource }]) => ({
      id,
      importers: this.subjectsOf(resource)
        .filter(({ issuer }) => !issuer || names.has(issuer))
        .map(({ issuer, dependency }) => {
          const context = path.dirname(issuer || splitResource(resource).path);
          return { request, issuer: issuer || undefined, dependency, context };
        }),
    }));
    this.send({ type: 'record-end', assets: this.assets, unlisted });
    if (this.unseen.size === 0) return [];
    const most = plural(Math.max(...this.unseen.values()), 'module');
    return [
      `the steps of ${listed([...this.unseen.keys()])}, which ran where they cannot be recorded, on ${most}`,
    ];
  }

  private write(id: number, record: ChainRecord, facts: ModuleFacts): void {
    const { rawRequest, name, layer, chain, traits, sourceMaps } = facts;
    const { tables } = this;
    const { resource, matching } = chain;
    const { resourcePath, evidence, moduleType, moduleTypeReason } = describeModule(
      chain,
      traits,
      this.packageOf,
    );
    const testedPath = matching?.subject.resource ?? '';
    const contents = contentsOf(record, resourcePath, facts.result);
    const explain = () => {
      const shared = (text: string) =>
        testedPath === '' ? text : text.replaceAll(testedPath, OWN_PATH);
      return (matching ? explainRules(matching) : []).map(({ reason, miss, ...rest }) => ({
        ...rest,
        reason: shared(reason),
        miss: miss && { ...miss, value: shared(miss.value) },
      }));
    };
    this.added.set(id, { rawRequest, resource, name });
    this.unsent.push({
      ...{
        id,
        name,
        layer,
        rawRequest,
        resource,
        testedPath,
        moduleType,
        moduleTypeReason,
        sourceMaps,
      },
      ...contents,
      loaders: this.loadersOf(record, chain, facts.result !== undefined),
      rules: tables.indexOf('rules', matching ? keyOfVerdicts(matching) : '', explain),
      evidence: tables.indexOf('evidence', JSON.stringify(evidence), () => evidence),
      steps: record.trace.steps.map(({ settings, sourceMap, ...step }) => ({
        ...step,
        settings: settings && tables.indexOf('settings', JSON.stringify(settings), () => settings),
        // The record has each source already, and nothing reads the names.
        sourceMap: sourceMap && {
          version: 3,
          sources: sourceMap.sources,
          mappings: sourceMap.mappings,
        },
      })),
    });
    if (this.unsent.length >= MODULES_PER_MESSAGE) this.flush();
  }

  private loadersOf(record: ChainRecord, { links }: ResolvedChain, hasResult: boolean): number {
    const states = links.map((_, index): Pick<Loader, 'raw' | 'noStep'> => ({
      raw: Boolean(record.runnerLoaders[index]?.raw),
      noStep: whyNoStep(record, index, hasResult),
    }));
    const key = JSON.stringify([
      states,
      links.map(({ item, ...origin }) => [
        item.loader,
        this.tables.identityOf(item.options),
        origin,
      ]),
    ]);
    const describe = () => describeLoaders(links).map((it, index) => ({ ...it, ...states[index] }));
    if (states.some(({ noStep }) => noStep === 'unrecorded')) {
      for (const { name } of describe().filter(({ noStep }) => noStep === 'unrecorded')) {
        this.unseen.set(name, (this.unseen.get(name) ?? 0) + 1);
      }
    }
    return this.tables.indexOf('loaders', key, describe);
  }

  private readonly packageOf = (folder: string) => {
    if (!this.packages.has(folder)) {
      this.packages.set(
        folder,
        untracked(() => packageAround(folder)),
      );
    }
    return this.packages.get(folder);
  };

  private flush(): void {
    this.send({ type: 'modules', modules: this.unsent, shared: this.tables.takeNew() });
    this.unsent = [];
  }
}

function contentsOf(
  { trace }: ChainRecord,
  file: string,
  parsed: ModuleFacts['result'],
): Pick<RecordedModule, 'source' | 'result'> {
  if (trace.steps.length === 0 && parsed !== undefined) {
    // No check reads the bytes of an image that no loader has touched.
    const isBinary = typeof parsed !== 'string' && !isUtf8(parsed);
    return {
      source: isBinary ? { base64: '', fullSize: parsed.length } : toContent(parsed),
      result: 'unchanged',
    };
  }
  const source = readSource(file) ?? trace.source;
  const result = parsed === undefined ? undefined : toContent(parsed);
  const last = trace.steps.findLast(({ output }) => output)?.output ?? source;
  return { source, result: result && last && sameContent(result, last) ? 'unchanged' : result };
}

/** A pitch is given no source, and the first loader gets it without its byte order mark. */
function readSource(file: string): Content | undefined {
  try {
    return toContent(untracked(() => fs.readFileSync(file)));
  } catch {
    // A plugin or a loader supplies it.
    return undefined;
  }
}
