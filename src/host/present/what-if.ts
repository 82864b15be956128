import type { Experiment } from '../../model/job';
import type { WhatIfRow } from '../../model/panel';
import { allTraces, type Loader, type Trace } from '../../model/trace';

interface Entry {
  loader: Loader;
  baseIndex: number;
  enabled: boolean;
  options?: unknown;
}

/** The user's changes to chains, by request. Rows are in run order, as the panel lists them. */
export class WhatIf {
  private readonly chains = new Map<string, Entry[]>();

  get experiments(): Experiment[] {
    return [...this.chains].map(([rawRequest, entries]) => ({
      rawRequest,
      baseline: entries
        .toSorted((a, b) => a.baseIndex - b.baseIndex)
        .map(({ loader }) => loader.path),
      loaders: entries
        .filter(({ enabled }) => enabled)
        .map(({ baseIndex, options }) => ({ baseIndex, options }))
        .reverse(),
    }));
  }

  rows(trace: Trace): WhatIfRow[] {
    return this.entries(trace).map(({ loader, enabled, options }) => ({
      name: loader.name,
      enabled,
      edited: options !== undefined,
    }));
  }

  optionsAt(trace: Trace, row: number): { name: string; options: unknown } | undefined {
    const entry = this.entries(trace)[row];
    return (
      entry && { name: entry.loader.name, options: entry.options ?? entry.loader.options ?? {} }
    );
  }

  toggle(trace: Trace, row: number): void {
    this.change(trace, row, (entry) => (entry.enabled = !entry.enabled));
  }

  move(trace: Trace, row: number, by: -1 | 1): void {
    this.change(trace, row, (entry, entries) => {
      if (entries[row + by]) entries.splice(row, 1, ...entries.splice(row + by, 1, entry));
    });
  }

  setOptions(trace: Trace, row: number, options: unknown): void {
    this.change(trace, row, (entry) => (entry.options = options));
  }

  /** Forgets the experiments that this run was given and found void. */
  dropVoid(result: Trace, given: Experiment[]): void {
    for (const { rawRequest, moduleType, experiment } of allTraces(result)) {
      if (moduleType !== '' && !experiment && given.some((it) => it.rawRequest === rawRequest)) {
        this.chains.delete(rawRequest);
      }
    }
  }

  reset(): void {
    this.chains.clear();
  }

  private entries(trace: Trace): Entry[] {
    const unaltered = trace.loaders
      .map((loader, baseIndex) => ({ loader, baseIndex, enabled: true }))
      .reverse();
    return this.chains.get(trace.rawRequest) ?? unaltered;
  }

  private change(
    trace: Trace,
    row: number,
    apply: (entry: Entry, entries: Entry[]) => unknown,
  ): void {
    // After a reset, the trace on show is still the experiment's, and is no baseline for another.
    if (trace.experiment && !this.chains.has(trace.rawRequest)) return;
    const entries = this.entries(trace);
    const entry = entries[row];
    if (!entry) return;
    apply(entry, entries);
    const isUnaltered = entries.every(
      (it, at) =>
        it.enabled && it.options === undefined && it.baseIndex === entries.length - 1 - at,
    );
    if (isUnaltered) this.chains.delete(trace.rawRequest);
    else this.chains.set(trace.rawRequest, entries);
  }
}
