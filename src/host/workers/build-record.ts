import os from 'node:os';
import { textOf, type Content } from '../../model/content';
import type { Browsers } from '../../model/evidence';
import { FailureError, messageOf } from '../../model/failure';
import {
  noSharedParts,
  OWN_PATH,
  type RecordedAsset,
  type RecordedModule,
  type RecordEvent,
} from '../../model/record';
import { splitResource } from '../../model/request';
import { emptyTrace, type RuleVerdict, type SourceMap, type Trace } from '../../model/trace';
import { ContentStore } from './content-store';

/** A module of the record. Each content is replaced by its hash. */
export interface StoredModule extends Omit<RecordedModule, 'source' | 'result' | 'steps'> {
  file: string;
  source?: string;
  result?: string;
  steps: StoredStep[];
}

interface StoredStep extends Omit<RecordedModule['steps'][number], 'output' | 'sourceMap'> {
  output?: string;
  sourceMap?: Omit<SourceMap, 'mappings'> & { mappingsHash: string };
}

type Ending = Extract<RecordEvent, { type: 'record-end' }>;

/**
 * What one build in memory made of every module. Call `clear` when done, to free its temporary
 * file.
 */
export class BuildRecord {
  readonly modules = new Map<number, StoredModule>();
  /** The output files, each with the hash of its content. */
  assets: (Omit<RecordedAsset, 'content'> & { content?: string })[] = [];
  unlisted: Ending['unlisted'] = [];
  /** Why the contents could not be kept, as on a full disk. */
  failure?: FailureError;
  /** Whether the content of each output file is recorded too. */
  readonly keepsAssets: boolean;
  /** Called for each module as it arrives, while the build goes on. */
  onModule?: (module: StoredModule) => void;
  private shared = noSharedParts();
  private readonly contents = new ContentStore();

  constructor({ keepsAssets = false } = {}) {
    this.keepsAssets = keepsAssets;
  }

  apply(event: RecordEvent): void {
    try {
      if (event.type === 'record-end') {
        this.unlisted = event.unlisted;
        this.assets = event.assets.map((it) => ({
          ...it,
          content: it.content && this.contents.put(it.content),
        }));
        return;
      }
      const { loaders, rules, evidence, settings } = event.shared;
      this.shared.loaders.push(...loaders);
      this.shared.rules.push(...rules);
      this.shared.evidence.push(...evidence);
      this.shared.settings.push(...settings);
      for (const module of event.modules) this.store(module);
    } catch (error) {
      const message = `The record of the build could not be kept in ${os.tmpdir()}: ${messageOf(error)}`;
      this.failure ??= new FailureError({ kind: 'usage', code: 'no-temporary-folder', message });
    }
  }

  loadersOf({ loaders }: StoredModule): Trace['loaders'] {
    return this.shared.loaders[loaders] ?? [];
  }

  contentOf(hash: string | undefined): Content | undefined {
    return this.contents.get(hash);
  }

  /** The hash of each content that has this text. */
  search(text: string): Set<string> {
    return this.contents.search(text);
  }

  isCut(hash: string | undefined): boolean {
    return this.contents.isCut(hash);
  }

  /** A trace of the module alone, without its importer, its rules or its nested requests. */
  stepsOf(module: StoredModule): Trace {
    const { rawRequest, resource, file, moduleType, moduleTypeReason, sourceMaps } = module;
    const read = new Map<string | undefined, Content | undefined>();
    const contentOf = (hash: string | undefined) =>
      read.get(hash) ?? read.set(hash, this.contents.get(hash)).get(hash);
    return {
      ...emptyTrace(rawRequest),
      ...{ resource, resourcePath: file, moduleType, moduleTypeReason, sourceMaps },
      source: contentOf(module.source),
      result: contentOf(module.result),
      loaders: this.loadersOf(module),
      evidence: this.shared.evidence[module.evidence],
      steps: module.steps.map(({ output, sourceMap: map, settings, ...step }) => ({
        ...step,
        output: contentOf(output),
        sourceMap: map && {
          version: map.version,
          sources: map.sources,
          mappings: textOf(contentOf(map.mappingsHash)),
        },
        settings: this.shared.settings[settings ?? -1],
      })),
    };
  }

  rulesOf({ rules, testedPath }: StoredModule): RuleVerdict[] {
    const withPath = (text: string) => text.replaceAll(OWN_PATH, () => testedPath);
    return (this.shared.rules[rules] ?? []).map((it) => ({
      ...it,
      reason: withPath(it.reason),
      miss: it.miss && { ...it.miss, value: withPath(it.miss.value) },
    }));
  }

  /** The browsers that the build is for, which are the same for each module. */
  get browsers(): Browsers | undefined {
    return this.shared.evidence[0]?.browsers;
  }

  /**
   * The rule verdicts of all modules. They are shared, so a change to one applies to every module
   * that has it.
   */
  get verdicts(): RuleVerdict[] {
    return this.shared.rules.flat();
  }

  clear(): void {
    this.modules.clear();
    this.contents.clear();
    this.shared = noSharedParts();
  }

  private store({ source, result, steps, ...rest }: RecordedModule): void {
    const put = (content: Content | undefined) => content && this.contents.put(content);
    const stored: StoredModule = {
      ...rest,
      file: splitResource(rest.resource).path,
      source: put(source),
      steps: steps.map(({ output, sourceMap: map, ...step }) => ({
        ...step,
        output: put(output),
        sourceMap: map && {
          version: map.version,
          sources: map.sources,
          mappingsHash: this.contents.put({ text: map.mappings }),
        },
      })),
    };
    const last = stored.steps.findLast(({ output }) => output)?.output ?? stored.source;
    stored.result = result === 'unchanged' ? last : put(result);
    this.modules.set(stored.id, stored);
    this.onModule?.(stored);
  }
}
