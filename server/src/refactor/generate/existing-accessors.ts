import { FUNCTIONS_BY_NAME } from '../../index/lookups';
import type { Token } from '../../preprocess/token';
import { areCompatible } from '../../semantic/compatible';
import { asFunction, decayed, pointeeOf, pointerTo, qualified, qualifiersOf } from '../../types/queries';
import type { Type } from '../../types/type';
import { guardsAt } from '../edit/conditionals';
import type { Job } from '../job';
import { macrosOf } from '../units';
import type { Field } from './fields';
import { signatureOf, type Signature } from './signature';

/** What a caller must be able to do. */
export interface Demand {
  readonly passesConst: boolean;
  /** It only reads through the pointer that it gets. */
  readonly acceptsConst: boolean;
}

export interface ExistingAccessor {
  readonly name: string;
  readonly kind: 'getter' | 'setter';
  readonly member: string;
  /** The one that opens its body. */
  readonly brace: Token;
  /** The conditions under which it is declared and defined. */
  readonly guards: readonly string[];
}

// These match a body's tokens, joined by spaces, with `P` and `V` for the parameters. A use of a member would crash on
// a null pointer, so whatever an accessor does about one makes no difference.
const IS_NULL = '(?:! P|P == (?:NULL|0)|NULL == P)';
const IS_SET = 'P(?: != (?:NULL|0))?';
const NULL_CHECKS = `(?:assert \\( ${IS_SET} \\) ; |if \\( ${IS_NULL} \\) (?:\\{ )?return[^;]*; (?:\\} )?)*`;
const GETTER = new RegExp(
  `^${NULL_CHECKS}return (?:\\( )?(?:(?:\\( )?${IS_SET} (?:\\) )?\\? P -> (\\w+) : [-\\w ]+|P -> (\\w+) )(?:\\) )?;$`,
);
const SETTER = new RegExp(`^${NULL_CHECKS}(?:if \\( ${IS_SET} \\) )?(?:\\{ )?P -> (\\w+) = V ;(?: \\})?$`);

/** The module's functions that do nothing but return or set a member, and that `header` declares. */
export class ExistingAccessors {
  readonly all: readonly ExistingAccessor[];

  constructor(
    private readonly job: Job,
    header: string,
  ) {
    const { workspace, subject } = job;
    this.all = subject.owner.api.flatMap(({ name, takes: [first] }) => {
      const facts = workspace.index.find(FUNCTIONS_BY_NAME, name);
      const definitions = facts.filter(
        ({ isDefinition, place }) => isDefinition && subject.owner.files.has(place.path),
      );
      const [{ place } = facts[0]] = definitions;
      const isOverRecord = first?.position === 0 && first.depth === 1 && first.key === subject.fact.key;
      const isOnlyOne =
        definitions.length > 0 &&
        definitions.every((one) => one.place.path === place.path && one.place.line === place.line);
      if (!isOverRecord || !isOnlyOne || !facts.some((fact) => fact.place.path === header)) return [];
      if (isShadowed(job, name)) return [];
      const signature = signatureOf(workspace.sources.get(place.path), definitions[0]);
      const role = signature && roleOf(signature);
      const guards = [...facts.filter((fact) => fact.place.path === header), definitions[0]].flatMap((fact) => {
        const file = workspace.sources.get(fact.place.path);
        return guardsAt(file, file.offsetAt(fact.place));
      });
      return role && signature.brace ? [{ name, brace: signature.brace, guards, ...role }] : [];
    });
  }

  fits({ name, kind, member, guards }: ExistingAccessor, field: Field, { passesConst, acceptsConst }: Demand): boolean {
    const { unit, home, body } = this.job.subject;
    const { scope, language } = unit;
    const holding = [...guardsAt(home, body.start), ...field.guards];
    if (!guards.every((guard) => holding.includes(guard))) return false;
    const entity = member === field.names.join('.') ? scope.before().find(name) : undefined;
    const { returns, parameters = [] } = (entity && asFunction(entity.type)) ?? {};
    const self = parameters[0] && pointeeOf(parameters[0].type);
    if (!returns || !self || (passesConst && !qualifiersOf(self).isConst)) return false;
    const own = decayed(field.type);
    const pointee = pointeeOf(own);
    const isSame = (type: Type, other: Type): boolean => areCompatible(type, other, language.abi) === true;
    if (kind === 'setter') return isSame(parameters[1].type, own);
    return (
      isSame(returns, own) ||
      (acceptsConst && !!pointee && isSame(returns, pointerTo(qualified(pointee, { isConst: true }))))
    );
  }
}

/** Whether the name means something else in some code that may come to call it. */
export function isShadowed({ survey }: Job, name: string): boolean {
  return (
    survey.units.some((unit) => macrosOf(unit).has(name)) ||
    survey.readings.some(({ checked }) =>
      checked.declared.some(({ entity }) => entity.name === name && entity.kind !== 'function'),
    )
  );
}

function roleOf({ parameters, body }: Signature): Pick<ExistingAccessor, 'kind' | 'member'> | undefined {
  const [self, value] = parameters.map((tokens) => {
    const close = tokens.findIndex(({ text }) => text === ')');
    return tokens.at(close > 0 ? close - 1 : -1)?.text;
  });
  const words = body.map(({ text }, at) =>
    body[at - 1]?.text === '->' ? text : text === self ? 'P' : text === value ? 'V' : text,
  );
  const match = [GETTER, SETTER][parameters.length - 1]?.exec(words.join(' '));
  return match ? { kind: parameters.length === 1 ? 'getter' : 'setter', member: match[1] ?? match[2] } : undefined;
}
