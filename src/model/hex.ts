const ROW = 16;

/** Offset, bytes and their ASCII, for as many rows as fit the limit. */
export function hexDump(bytes: Uint8Array, mostBytes: number): string {
  const rows: string[] = [];
  for (let offset = 0; offset < Math.min(bytes.length, mostBytes); offset += ROW) {
    const row = [...bytes.subarray(offset, offset + ROW)];
    const hex = row.map((byte) => byte.toString(16).padStart(2, '0')).join(' ');
    const ascii = row.map((byte) =>
      byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '·',
    );
    rows.push(`${offset.toString(16).padStart(8, '0')}  ${hex.padEnd(ROW * 3)} ${ascii.join('')}`);
  }
  if (bytes.length > mostBytes) rows.push(`… and ${bytes.length - mostBytes} more bytes`);
  return rows.join('\n');
}
