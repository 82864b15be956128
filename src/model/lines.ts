/** Makes a listener for a stream's text. Unlike `readline`, it splits on `\n` alone. */
export function byLine(listener: (line: string) => void): (chunk: string) => void {
  let pending = '';
  return (chunk) => {
    const lines = chunk.split('\n');
    lines[0] = pending + (lines[0] ?? '');
    pending = lines.pop() ?? '';
    for (const line of lines) listener(line);
  };
}
