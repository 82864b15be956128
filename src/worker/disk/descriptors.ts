import fs from 'node:fs';
import { asRecord, isRecord } from '../../model/guards';
import { refusal } from './errors';
import { isNestedCall, patchMethod, refuseUnlisted, type Handling } from './patch';
import { PATCHED_IN_HANDLE } from './table';
import type { DiskView } from './view';

const { fstatSync, statSync } = fs;
const BY_PATH = { fchmod: fs.chmodSync, fchown: fs.chownSync, futimes: fs.utimesSync };

/** A descriptor that is only for reading can still change its file's mode, owner and times. */
export class Descriptors {
  /** `attributes` is the place that has had those changes in place of the real file. */
  private readonly opened = new Map<unknown, { place: string; attributes?: string }>();
  private hasPatchedHandles = false;

  constructor(private readonly view: DiskView) {}

  /** Takes a descriptor or a FileHandle, and returns it. */
  note(opened: unknown, place: string): unknown {
    // Node does not export the class.
    if (isRecord(opened)) this.patchHandles(Object.getPrototypeOf(opened) as object);
    this.opened.set(isRecord(opened) ? opened.fd : opened, { place });
    return opened;
  }

  stat(descriptor: unknown, options: unknown): Handling | undefined {
    const place = isNestedCall() ? undefined : this.opened.get(descriptor)?.attributes;
    if (place === undefined) return undefined;
    // This fails if it has been closed.
    fstatSync(descriptor as number);
    const result = statSync(place, { ...asRecord(options), throwIfNoEntry: false });
    return result && { result };
  }

  setAttribute(
    method: keyof typeof BY_PATH,
    [descriptor, ...values]: unknown[],
  ): Handling | undefined {
    // A closed FileHandle has -1, for which Node has an error of its own.
    if (typeof descriptor !== 'number' || descriptor < 0) return undefined;
    const { view } = this;
    const stats = fstatSync(descriptor);
    const file = this.opened.get(descriptor);
    if (!file && !stats.isFile() && !stats.isDirectory()) return undefined;
    if (!file) throw refusal(`fs.${method} on a descriptor that was opened elsewhere`);
    if (view.isInShadow(file.place)) return undefined;
    const real = view.currentRealPath(file.place, true);
    if (view.statsOf(real)) {
      file.attributes = view.shadowForAttributes(real);
      Reflect.apply(BY_PATH[method], fs, [file.attributes, ...values]);
    }
    return { result: undefined };
  }

  private patchHandles(prototype: object): void {
    if (this.hasPatchedHandles) return;
    this.hasPatchedHandles = true;
    for (const name of Object.keys(PATCHED_IN_HANDLE.reading)) {
      patchMethod(prototype, name, 'promise', {
        handle: ([options], _form, self) => this.stat(asRecord(self).fd, options),
      });
    }
    for (const [name, method] of Object.entries(PATCHED_IN_HANDLE.redirected)) {
      patchMethod(prototype, name, 'promise', {
        handle: (values, _form, self) => this.setAttribute(method, [asRecord(self).fd, ...values]),
      });
    }
    refuseUnlisted('FileHandle', prototype);
  }
}
