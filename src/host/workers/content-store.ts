import { createHash, randomUUID } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { Content } from '../../model/content';

const BLOCK_SIZE = 4 * 1024 * 1024;

/**
 * Stores contents by their hash. A build's sources and outputs can be large, so they are kept in a
 * temporary file, and not in memory.
 */
export class ContentStore {
  private readonly places = new Map<
    string,
    { start: number; length: number; isText: boolean; fullSize?: number }
  >();
  private descriptor?: number;
  private size = 0;

  put(content: Content): string {
    const isText = 'text' in content;
    const bytes = isText ? Buffer.from(content.text) : Buffer.from(content.base64, 'base64');
    const { fullSize } = content;
    const hash = createHash('sha1').update(bytes).digest('base64') + String(fullSize ?? '');
    if (this.places.has(hash)) return hash;
    this.descriptor ??= openNamelessFile();
    fs.appendFileSync(this.descriptor, bytes);
    this.places.set(hash, { start: this.size, length: bytes.length, isText, fullSize });
    this.size += bytes.length;
    return hash;
  }

  get(hash: string | undefined): Content | undefined {
    const place = this.places.get(hash ?? '');
    if (!place || this.descriptor === undefined) return undefined;
    const { start, length, isText, fullSize } = place;
    const bytes = Buffer.allocUnsafe(length);
    fs.readSync(this.descriptor, bytes, 0, length, start);
    return isText
      ? { text: bytes.toString(), fullSize }
      : { base64: bytes.toString('base64'), fullSize };
  }

  isCut(hash: string | undefined): boolean {
    return this.places.get(hash ?? '')?.fullSize !== undefined;
  }

  /** The hash of each content that has this text. It reads the file once, from start to end. */
  search(text: string): Set<string> {
    const wanted = Buffer.from(text);
    const found = new Set<string>();
    let block = Buffer.alloc(0);
    let blockStart = 0;
    /** Where the text is next in the block, so that no byte is searched twice. */
    let next = -1;
    for (const [hash, { start, length }] of this.places) {
      if (this.descriptor === undefined) break;
      const isBlockOver = start + length > blockStart + block.length;
      if (isBlockOver) {
        blockStart = start;
        block = Buffer.allocUnsafe(Math.min(Math.max(length, BLOCK_SIZE), this.size - start));
        fs.readSync(this.descriptor, block, 0, block.length, start);
      }
      const offset = start - blockStart;
      if (isBlockOver || (next >= 0 && next < offset)) next = block.indexOf(wanted, offset);
      if (next >= 0 && next + wanted.length <= offset + length) found.add(hash);
    }
    return found;
  }

  clear(): void {
    if (this.descriptor !== undefined) fs.closeSync(this.descriptor);
    this.descriptor = undefined;
    this.places.clear();
    this.size = 0;
  }
}

/** The file is unlinked at once, so nothing is left behind however this process ends. */
function openNamelessFile(): number {
  const file = path.join(os.tmpdir(), `loader-chain-${randomUUID()}`);
  const descriptor = fs.openSync(file, 'wx+', 0o600);
  fs.rmSync(file);
  return descriptor;
}
