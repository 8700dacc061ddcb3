/*
 * tree-sitter gets a function one statement at a time, with the blocks inside each left empty. Statements repeat their
 * shapes far more than functions do, so most are parsed once for a whole project, and a syntax error stays in its own.
 */
import { abridged, withSelections, type Outline } from './abridge';
import { checkTreeDepth } from './limits';
import { parseWords, type RawNode, type RawTree } from './parser';
import type { Rendering } from './rendering';

export function parseRendering(rendering: Rendering): RawTree {
  if (rendering.blocks.size === 0) return parseWords(rendering.words);
  const outline: Outline = { words: [], indexes: [] };
  for (let index = 0; index < rendering.words.length; index = append(outline, rendering, index));
  const tree = parseWords(outline.words);
  return typeof tree === 'number' ? outline.indexes[tree] : filled(tree, outline, rendering, 0);
}

/** Adds the word at `index`, or both braces of the block that it opens. Gives the index after that. */
function append(outline: Outline, { words, blocks }: Rendering, index: number): number {
  outline.words.push(words[index]);
  outline.indexes.push(index);
  const close = words[index] === '{' ? blocks.get(index) : undefined;
  if (close === undefined) return index + 1;
  outline.words.push('}');
  outline.indexes.push(close);
  return close + 1;
}

function filled(node: RawNode, outline: Outline, rendering: Rendering, depth: number): RawNode {
  checkTreeDepth(depth);
  const { type } = node;
  const first = outline.indexes[node.first];
  if (type === 'compound_statement' && rendering.blocks.has(first)) return blockAt(first, rendering, depth);
  const last = outline.indexes[node.last];
  if (node.children.length === 0) {
    const leaf = { type, first, last, children: node.children };
    return node.first === node.last && outline.indexes[node.last + 1] > last + 1 ? withSelections(leaf, rendering.words) : leaf;
  }
  const children = node.children.map((child) => filled(child, outline, rendering, depth + 1));
  return { type, first, last: Math.max(last, children[children.length - 1].last), children };
}

function blockAt(open: number, rendering: Rendering, depth: number): RawNode {
  const close = rendering.blocks.get(open) as number;
  const children: RawNode[] = [];
  for (let index = open + 1; index < close; ) {
    const statement = statementAt(index, open, close, rendering);
    const outline = abridged(statement);
    const tree = parseWords(outline.words);
    if (typeof tree === 'number') children.push(...salvaged(outline, tree, rendering, depth + 1));
    else for (const item of tree.children[0].children) children.push(filled(item, outline, rendering, depth + 1));
    index = statement.indexes[statement.indexes.length - 2] + 1;
  }
  return { type: 'compound_statement', first: open, last: close, children };
}

const CONTINUES_STATEMENT: ReadonlySet<string> = new Set(['else', '__except', '__finally']);

/** The statement that starts at `start`, between the braces of its block. */
function statementAt(start: number, open: number, close: number, rendering: Rendering): Outline {
  const { words, blocks } = rendering;
  const outline: Outline = { words: ['{'], indexes: [open] };
  let braces = 0;
  let openLoops = 0;
  let semicolonsOfFor = 0;
  for (let index = start; index < close; ) {
    const word = words[index];
    const isBlock = word === '{' && blocks.has(index);
    const isStatementBlock = isBlock && words[index - 1] !== '(';
    index = append(outline, rendering, index);
    if (word === 'do') openLoops++;
    else if (word === 'for') semicolonsOfFor = 2;
    else if (word === '{' && !isBlock) braces++;
    else if (word === '}') braces--;
    if (braces > 0 || !(isStatementBlock || (word === ';' && semicolonsOfFor-- <= 0))) continue;
    if (words[index] === 'while' && openLoops > 0) openLoops--;
    else if (!CONTINUES_STATEMENT.has(words[index])) break;
  }
  outline.words.push('}');
  outline.indexes.push(close);
  return outline;
}

/** The blocks of a statement that has an error are still read, so that a half-typed `if` does not hide its body. */
function salvaged({ indexes }: Outline, errorAt: number, rendering: Rendering, depth: number): RawNode[] {
  const own = indexes.slice(1, -1);
  const opens = own.filter((index) => rendering.blocks.has(index));
  const [first, last] = [own[0], own[own.length - 1]];
  const error = { type: 'ERROR', first, last: opens[0] ?? last, children: [], errorAt: Math.min(Math.max(indexes[errorAt] ?? last, first), last) };
  return [error, ...opens.map((open) => blockAt(open, rendering, depth))];
}
