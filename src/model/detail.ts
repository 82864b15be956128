/** Background to a result that few readers need. Views show the summary, and the text on request. */
export interface Detail {
  /**
   * `output`: what the project's tools printed. `held-back`: the writes that we kept from reaching
   * the disk.
   */
  kind: 'output' | 'held-back';
  summary: string;
  text: string;
}

/** Merges the details of several results into one detail of each kind. */
export function joinDetails(results: { details?: Detail[] }[]): Detail[] | undefined {
  const byKind = new Map<Detail['kind'], Detail>();
  for (const detail of results.flatMap(({ details = [] }) => details)) {
    const earlier = byKind.get(detail.kind)?.text ?? '';
    const text = earlier.includes(detail.text) ? earlier : `${earlier}\n${detail.text}`.trim();
    byKind.set(detail.kind, { ...detail, text });
  }
  return byKind.size > 0 ? [...byKind.values()] : undefined;
}
