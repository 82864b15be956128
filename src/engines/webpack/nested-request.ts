import type { NestedKind } from '../../model/trace';
import type { Dependency, Module } from '../core/api';
import type { ChainRecord } from '../recorder/chain-record';

/** A dependency that gets a trace of its own once webpack, or we, make its module. */
export interface NestedRequest {
  parent: ChainRecord;
  kind: NestedKind;
  order: number;
  /** Absent for a request that a loader awaits, which webpack builds without us. */
  origin?: { module: Module; dependencies: Dependency[] };
}

/** By the type of the dependency that a loader waits for. */
export const AWAITED_KINDS: Record<string, NestedKind> = {
  loader: 'loadModule',
  'loader import': 'importModule',
  // A loader that runs a child compiler adds its request as an entry.
  entry: 'request',
  'single entry': 'request',
};
