import { Parser, tokTypes, type ImportAttribute, type TokenType } from 'acorn';

/** The part of acorn's parser that a plugin sees. */
interface Internals {
  type: TokenType;
  isContextual(name: string): boolean;
  canInsertSemicolon(): boolean;
  parseWithClause(): ImportAttribute[];
}

const assertions = new WeakSet<ImportAttribute[]>();

/** Whether an import wrote its attributes after `assert`, which rules tell apart from `with`. */
export const isAssertion = (attributes: ImportAttribute[]) => assertions.has(attributes);

/** acorn, which also reads `import … assert { type: 'json' }`, as webpack still does. */
export const ParserWithAssertions = Parser.extend((Base) => {
  const Open = Base as unknown as new () => Internals;
  return class extends Open {
    override parseWithClause(): ImportAttribute[] {
      const isLegacy = this.isContextual('assert') && !this.canInsertSemicolon();
      if (isLegacy) this.type = tokTypes._with;
      const attributes = super.parseWithClause();
      if (isLegacy) assertions.add(attributes);
      return attributes;
    }
  } as unknown as typeof Parser;
});
