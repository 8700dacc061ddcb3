import type { Abi } from '../layout/abi';
import { extentOfToken, isWrittenInPlace, type Extent } from '../preprocess/origin';
import type { Token } from '../preprocess/token';
import { definitionIn, hiddenBodiesOf } from '../project/records';
import type { Unit } from '../project/unit';
import type { Workspace } from '../project/workspace';
import type { Checked, Typed } from '../semantic/model';
import { asRecord, memberPathsOf, pointeeOf } from '../types/queries';
import type { Member, RecordDefinition, Type } from '../types/type';

/** What the user points at. Types are completed, and so ready to be measured. */
export type Subject = { readonly extent: Extent; readonly checked: Checked } & (
  | { readonly kind: 'type'; readonly type: Type }
  | { readonly kind: 'variable'; readonly name: string; readonly type: Type }
  /** `expression` is the access, at a use. */
  | {
      readonly kind: 'member';
      readonly record: RecordDefinition;
      readonly path: readonly Member[];
      readonly expression?: Typed;
    }
  /** `sizeof`, `_Alignof` or `offsetof`, and the type that it is about. */
  | { readonly kind: 'measure'; readonly expression: Typed; readonly type: Type }
);

export function subjectAt(unit: Unit, path: string, offset: number): Subject | undefined {
  for (const checked of unit.checkAt(path, offset)) {
    for (const at of tokensAt(checked.piece.tokens, path, offset)) {
      const subject = subjectOfToken(checked, at);
      if (subject) return subject;
    }
  }
  return undefined;
}

/** The name written there. Failing that, the last name made by the macro used there, as for `bool` or `st_mtime`. */
function tokensAt(tokens: readonly Token[], path: string, offset: number): number[] {
  const covers = ({ file, start, end }: Extent): boolean => file.path === path && start <= offset && offset <= end;
  const names = tokens.flatMap((token, at) =>
    token.kind === 'identifier' && covers(extentOfToken(token)) ? [at] : [],
  );
  const written = names.filter((at) => isWrittenInPlace(tokens[at]));
  const isAlias = (at: number): boolean => {
    const before = tokens[at - 1]?.text;
    return /offsetof$/.test(tokens[at].text) || (names.length <= 3 && before !== '(');
  };
  return written.length > 0 ? written : names.filter(isAlias).reverse();
}

function subjectOfToken(checked: Checked, at: number): Subject | undefined {
  const common = { extent: extentOfToken(checked.piece.tokens[at]), checked };
  const use = checked.memberUses.find((candidate) => candidate.at === at);
  if (use) return { ...common, kind: 'member', record: use.record, path: use.path, expression: use.expression };
  // Outer records come last, and know the offsets of the members of their anonymous ones.
  for (const record of checked.records.toReversed()) {
    const path = memberPathsOf(record).get(checked.piece.tokens[at].text);
    if (path?.at(-1)?.origin.from === at) return { ...common, kind: 'member', record, path };
  }
  const mention = checked.typeMentions.find(({ from, to }) => at === from || at === to - 1);
  if (mention) return { ...common, kind: 'type', type: checked.completed(mention.type) };
  const expression = checked.expressions.find(({ node }) => node.from === at);
  if (expression?.subject && (expression.node.kind === 'measure' || expression.node.kind === 'offsetof')) {
    return { ...common, kind: 'measure', expression, type: checked.completed(expression.subject) };
  }
  const entity = expression?.entity ?? checked.declared.find((declared) => declared.entity.origin.from === at)?.entity;
  if (entity?.kind === 'typedef') return { ...common, kind: 'type', type: checked.completed(entity.type) };
  return entity?.kind === 'object'
    ? { ...common, kind: 'variable', name: entity.name, type: checked.completed(entity.type) }
    : undefined;
}

export interface FoundRecord {
  readonly definition: RecordDefinition;
  /** That of the unit which has the body. */
  readonly abi: Abi;
  /** True when the code at hand does not see the body. */
  readonly isHidden: boolean;
}

/** The record that a type is or points to. For an opaque one, its body elsewhere in the project, if there is just one. */
export function recordBehind(
  workspace: Workspace,
  { checked }: Subject,
  type: Type,
  unitFor: (path: string) => Unit,
): FoundRecord | undefined {
  const record = asRecord(pointeeOf(type) ?? type);
  const visible = record && checked.definitionOf(record);
  if (visible) return { definition: visible, abi: checked.language.abi, isHidden: false };
  const [body, ...others] = record?.tag ? hiddenBodiesOf(workspace, record.tag, checked.piece.file.path) : [];
  if (body === undefined || others.length > 0) return undefined;
  const unit = unitFor(body.place.path);
  const definition = definitionIn(unit, body);
  return definition && { definition, abi: unit.language.abi, isHidden: true };
}
