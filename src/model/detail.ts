/** Background to a result that few readers need. Views show the summary, and the text on request. */
export interface Detail {
  /** `output`: what the project's tools printed. `held-back`: the writes that never reached the disk. */
  kind: 'output' | 'held-back';
  summary: string;
  text: string;
}
