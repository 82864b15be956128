import type { Experiment } from '../../model/job';
import type { WhatIfRow } from '../../model/panel';
import { allTraces, type Loader, type Trace } from '../../model/trace';

interface LoaderRow {
  loader: Loader;
  /** The loader's index in the unaltered chain. */
  baseIndex: number;
  enabled: boolean;
  options?: unknown;
}

/** The user's experiments on each request's chain: loaders switched off, moved or given other options. */
export class WhatIf {
  private readonly chains = new Map<string, LoaderRow[]>();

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

  /** In the order in which the loaders run. */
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
    this.change(trace, row, (entry) => {
      entry.enabled = !entry.enabled;
    });
  }

  move(trace: Trace, row: number, by: -1 | 1): void {
    this.change(trace, row, (entry, entries) => {
      const neighbour = entries[row + by];
      if (!neighbour) return;
      entries[row + by] = entry;
      entries[row] = neighbour;
    });
  }

  setOptions(trace: Trace, row: number, options: unknown): void {
    this.change(trace, row, (entry) => {
      entry.options = options;
    });
  }

  /** Forgets the experiments that a run did not apply, because their chain had changed meanwhile. */
  dropUnapplied(result: Trace, given: Experiment[]): void {
    for (const { rawRequest, moduleType, experiment } of allTraces(result)) {
      if (moduleType !== '' && !experiment && given.some((it) => it.rawRequest === rawRequest)) {
        this.chains.delete(rawRequest);
      }
    }
  }

  reset(): void {
    this.chains.clear();
  }

  private entries(trace: Trace): LoaderRow[] {
    const unaltered = trace.loaders
      .map((loader, baseIndex) => ({ loader, baseIndex, enabled: true }))
      .reverse();
    return this.chains.get(trace.rawRequest) ?? unaltered;
  }

  private change(
    trace: Trace,
    row: number,
    apply: (entry: LoaderRow, entries: LoaderRow[]) => void,
  ): void {
    // Just after a reset the shown trace is still the experiment's, so it cannot start a new one.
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
