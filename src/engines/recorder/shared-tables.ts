import { noSharedParts, type SharedParts } from '../../model/record';

/** Numbers the parts that the modules of a record have in common, so that each is made and sent once. */
export class SharedTables {
  private readonly indexes = new Map<keyof SharedParts, Map<string, number>>();
  private readonly identities = new WeakMap<object, number>();
  private nextIdentity = 0;
  private unsent = noSharedParts();

  /** `make` is called only for a key that is new. */
  indexOf<Table extends keyof SharedParts>(
    table: Table,
    key: string,
    make: () => SharedParts[Table][number],
  ): number {
    const known = this.indexes.get(table) ?? new Map<string, number>();
    this.indexes.set(table, known);
    const index = known.get(key) ?? known.size;
    if (index === known.size) (this.unsent[table] as unknown[]).push(make());
    known.set(key, index);
    return index;
  }

  /** A short stand-in for a value in a key. A loader's options can be large, and are mostly one object. */
  identityOf(value: unknown): unknown {
    if (typeof value !== 'object' || value === null) return value;
    if (!this.identities.has(value)) this.identities.set(value, this.nextIdentity++);
    return this.identities.get(value);
  }

  takeNew(): SharedParts {
    const { unsent } = this;
    this.unsent = noSharedParts();
    return unsent;
  }
}
