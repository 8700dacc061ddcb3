import type { Token, TokenRange } from '../preprocess/token';
import type { Normaliser } from './normaliser';
import { parseRendering } from './parse-blocks';
import type { RawNode } from './parser';
import { NotUnderstood, type Modifier, type ReadContext, type Rendering } from './rendering';

const NO_MODIFIERS: readonly Modifier[] = [];

/** A parsed rendering, and the way back from its nodes to tokens. */
export class Lowering {
  readonly context: ReadContext;
  readonly root: RawNode;
  private readonly rendering: Rendering;

  constructor(private readonly normaliser: Normaliser) {
    this.context = normaliser.context;
    this.rendering = normaliser.rendering;
    const tree = parseRendering(this.rendering);
    if (typeof tree === 'number') throw new NotUnderstood(this.tokenAtWord(tree));
    this.root = tree;
  }

  fail(node: RawNode): never {
    throw new NotUnderstood(this.tokenAtWord(node.errorAt ?? node.first));
  }

  private tokenAtWord(word: number): number {
    const { froms } = this.rendering;
    return froms[Math.min(word, froms.length - 1)] ?? 0;
  }

  from(node: RawNode): number {
    return this.rendering.froms[node.first];
  }

  to(node: RawNode): number {
    return this.rendering.tos[node.last];
  }

  range(node: RawNode): TokenRange {
    return { from: this.from(node), to: this.to(node) };
  }

  word(index: number): string {
    return this.rendering.words[index];
  }

  /** The first token that a word stands for. */
  token(word: number): Token {
    return this.context.tokens[this.rendering.froms[word]];
  }

  /** A keyword's standard spelling, or else the token's text. */
  spelling(word: number): string {
    const { text } = this.token(word);
    return this.context.keywords.get(text)?.word ?? text;
  }

  modifiersBefore(word: number): readonly Modifier[] {
    return this.rendering.modifiers.get(word) ?? NO_MODIFIERS;
  }

  startsType(at: number): boolean {
    return this.normaliser.startsType(at);
  }

  /** Parses tokens that the rendering left out, as the operand of the word `lead`. */
  island(range: TokenRange, lead: '_Alignof' | '!'): [Lowering, RawNode] {
    const inner = new Lowering(this.normaliser.island(range, lead));
    const [statement] = inner.root.children;
    if (statement?.type !== 'expression_statement') inner.fail(inner.root);
    const [operand] = statement.children[0].children;
    return [inner, lead === '!' ? operand.children[0] : operand];
  }
}
