/** Gives the parser some lines of an importer in the place of its file. It is a bundle of its own. */
export function pitch(this: { query: { code: string } }): string {
  return this.query.code;
}
