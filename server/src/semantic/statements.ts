import type { TokenRange } from '../preprocess/token';
import type { Block, Statement } from '../syntax/ast';
import { isSpecifier } from '../syntax/keywords';
import { unknownType } from '../types/queries';
import type { Checker } from './checker';
import { checkDeclaration, checkFunction } from './declarations';
import { typeExpression } from './expressions';
import type { Typed } from './model';

/** Gives the value of an expression statement, which a statement expression needs. */
export function checkStatement(c: Checker, statement: Statement): Typed | undefined {
  switch (statement.kind) {
    case 'expression':
      return statement.expression && typeExpression(c, statement.expression);
    case 'control':
      return statement.keyword === 'for' ? c.inScope(() => checkControl(c, statement)) : checkControl(c, statement);
    case 'block':
      checkBlock(c, statement);
      break;
    case 'declaration':
      checkDeclaration(c, statement);
      break;
    case 'function':
      checkFunction(c, statement);
      break;
    case 'assertion':
      typeExpression(c, statement.condition);
      break;
    case 'broken':
      hideNamesOf(c, statement);
  }
  return undefined;
}

export function checkBlock(c: Checker, block: Block): Typed | undefined {
  return c.inScope(() => {
    let last: Typed | undefined;
    for (const item of block.items) last = checkStatement(c, item);
    return last;
  });
}

function checkControl(c: Checker, { keyword, parts }: Statement & { kind: 'control' }): Typed | undefined {
  let last: Typed | undefined;
  for (const part of parts) {
    last = part.kind === 'value' ? typeExpression(c, part.expression) : checkStatement(c, part);
    if (keyword !== 'return' || last === undefined) continue;
    c.convert(last, c.returnType);
    c.returns.push(last);
  }
  return keyword === 'label' ? last : undefined;
}

/** A half-typed declaration must not leave its name meaning something from an outer scope. */
function hideNamesOf(c: Checker, { from, to }: TokenRange): void {
  const { tokens, language } = c;
  for (let at = from + 1; at < to; at++) {
    if (tokens[at].kind !== 'identifier' || language.keywords.has(tokens[at].text)) continue;
    let before = at - 1;
    while (before > from && tokens[before].text === '*') before--;
    const keyword = language.keywords.get(tokens[before].text);
    const followsType = keyword ? isSpecifier(keyword) && keyword.role !== 'tag' : tokens[before].kind === 'identifier';
    if (followsType) c.declareUnreadable(tokens[at].text, unknownType('its declaration is not understood'), at);
  }
}
