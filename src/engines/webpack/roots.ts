import { asRecord, asString, isFunction } from '../../model/guards';
import type { Compilation, Compiler, CreateData, Dependency, TapEntry } from '../core/api';
import { callTap, callUntilIdle, ownerOf } from '../core/plugin-taps';
import { pluginName } from '../core/plugins';

/** A request that no module makes: an entry, or one that a plugin adds. */
export interface RootRequest {
  compiler: Compiler;
  data: CreateData;
  plugin?: string;
  entryName?: string;
}

/** Lets `make` add its entries, to the compilation or to children of it, and builds none of them. */
export class EntryCollector {
  private found: RootRequest[] = [];
  private plugin?: string;
  private isCollecting = false;
  /** The entries of child compilers that really ran, such as those in which Angular compiles a component's styles. */
  childEntries: RootRequest[] = [];

  /** Must be told of every compilation, since a plugin may start a child. */
  watch(compilation: Compilation, isChild: boolean): void {
    const methods = asRecord(compilation);
    for (const name of ['addEntry', 'addInclude']) {
      const add = methods[name];
      if (!isFunction(add)) continue;
      methods[name] = (
        context: string,
        dependency: Dependency,
        options: unknown,
        done: () => void,
      ) => {
        const contextInfo = {
          issuer: '',
          issuerLayer: asString(asRecord(options).layer),
          compiler: compilation.compiler.name,
        };
        const request = {
          compiler: compilation.compiler,
          data: { context, contextInfo, dependencies: [dependency] },
          plugin: this.isCollecting ? this.plugin : compilation.compiler.name,
          entryName: isChild ? undefined : asString(asRecord(options).name ?? options),
        };
        if (this.isCollecting) this.found.push(request);
        else if (isChild) this.childEntries.push(request);
        if (!this.isCollecting) return add.call(compilation, context, dependency, options, done);
        // A child that went on would seal an empty bundle, and hand that to its plugin.
        return isChild ? undefined : done();
      };
    }
  }

  async run(compilation: Compilation, taps: TapEntry[]): Promise<RootRequest[]> {
    this.found = [];
    this.isCollecting = true;
    try {
      for (const tap of taps) {
        const owner = ownerOf(tap);
        this.plugin = owner === undefined ? undefined : pluginName(owner);
        if (owner === undefined) await callTap(tap, compilation);
        else await callUntilIdle(tap, compilation);
      }
    } finally {
      this.isCollecting = false;
    }
    return this.found;
  }
}
