import type { SourceFile } from '../../preprocess/source-file';
import { AFTER_SPACE, STARTS_LINE, closerOf, type Token } from '../../preprocess/token';
import { isPlainName } from '../../syntax/decorations';
import { indentAt } from '../edit/lines';
import { tokensIn } from '../edit/written';
import type { Job } from '../job';
import { partsOf, type CType } from './c-type';
import { formatOf } from './format-files';
import type { Decoration } from './decoration';
import { commonest, type Signature } from './signature';

type Star = 'left' | 'middle' | 'right';

const startsLine = ({ flags }: Token): boolean => (flags & STARTS_LINE) !== 0;
const spaceBefore = ({ flags }: Token): string => (flags & AFTER_SPACE ? ' ' : '');

/** How a module lays out its code, judged from its functions and the record's body. */
export class Style {
  readonly indent: string;
  private readonly bracesOnOwnLine: boolean;
  private readonly breaksAfterReturnType: boolean;
  private readonly breaksInPrototypes: boolean;
  private readonly spaceInHeads: string;
  private readonly spaceInCalls: string;
  private readonly star: Star;
  private readonly starInResults: Star;

  constructor(
    private readonly job: Job,
    prototypes: readonly Signature[],
    definitions: readonly Signature[],
  ) {
    const { home, body, declaration } = job.subject;
    const all = [...prototypes, ...definitions];
    const firstLines = definitions.flatMap(({ file, body: [first] }) =>
      first && startsLine(first) ? indentAt(file, first.start) : [],
    );
    const members = tokensIn(body).filter((token) => startsLine(token) && !/^[#{}]$/.test(token.text));
    const margin = indentAt(home, declaration.start).length;
    const indents = firstLines.some(Boolean)
      ? firstLines
      : members.map(({ start }) => indentAt(home, start).slice(margin));
    const long = definitions.filter(({ body: [first] }) => first && startsLine(first));
    this.indent = formatOf(job.workspace, job.source.path).indent ?? commonest(indents.filter(Boolean)) ?? '    ';
    this.bracesOnOwnLine = commonest(long.map(({ brace }) => startsLine(brace as Token))) ?? true;
    this.breaksAfterReturnType = commonest(definitions.map(({ name }) => startsLine(name))) ?? false;
    this.breaksInPrototypes = commonest(prototypes.map(({ name }) => startsLine(name))) ?? false;
    const callOpeners = definitions.flatMap(({ body }) =>
      body.filter(({ text }, at) => text === '(' && isPlainName(body[at - 1])),
    );
    this.spaceInHeads = commonest(all.map(({ open }) => spaceBefore(open))) ?? '';
    this.spaceInCalls = commonest(callOpeners.map(spaceBefore)) ?? this.spaceInHeads;
    this.star = commonest([...all.flatMap(({ parameters }) => parameters), tokensIn(body)].flatMap(starsIn)) ?? 'right';
    const heads = all.filter(({ name }) => !startsLine(name)).map(({ lead, name }) => [...lead, name]);
    this.starInResults = commonest(heads.flatMap(starsIn)) ?? this.star;
  }

  declare(type: CType, name: string = '', separator: string = ' ', star: Star = this.star): string {
    const [specifiers, declarator] = partsOf(type, name);
    const stars = /^\**/.exec(declarator)?.[0] ?? '';
    const rest = declarator.slice(stars.length);
    if (stars === '') return rest === '' ? specifiers : specifiers + separator + rest;
    const head = specifiers + (star === 'left' ? '' : ' ') + stars;
    return rest === '' || (star === 'right' && separator === ' ') ? head + rest : head + separator + rest;
  }

  call(name: string, ...args: string[]): string {
    this.job.called.add(name);
    return `${name}${this.spaceInCalls}(${args.join(', ')})`;
  }

  signature(name: string, parameters: readonly string[]): string {
    return `${name}${this.spaceInHeads}(${parameters.join(', ')})`;
  }

  head(returns: CType, call: string, decoration: Decoration, isDefinition: boolean): string {
    const { before, wrapper, after, afterSetsVisibility } = decoration;
    if (afterSetsVisibility && returns.steps.length > 0)
      return this.head(returns, call, { before: [...before, ...after], wrapper, after: [] }, isDefinition);
    const isSimple = returns.steps.every(({ kind }) => kind === 'pointer');
    const separator = isSimple && (isDefinition ? this.breaksAfterReturnType : this.breaksInPrototypes) ? '\n' : ' ';
    if (wrapper && isSimple) return [...before, `${wrapper}(${this.declare(returns)})${separator}${call}`].join(' ');
    if (after.length > 0 && isSimple) return [...before, this.declare(returns), ...after].join(' ') + separator + call;
    return [...before, this.declare(returns, call, separator, this.starInResults)].join(' ');
  }

  /** The lines of an `if` with one branch, braced as in `file`. A tab stands for one level of indentation. */
  conditional(file: SourceFile, condition: string, ...statements: string[]): string[] {
    const { tokens } = file;
    const opens = tokens.flatMap(({ text }, at) => (text === 'if' && tokens[at + 1]?.text === '(' ? [at + 1] : []));
    const bodies = opens.map((at) => closerOf(tokens, at) + 1).filter((at) => at < tokens.length);
    const braces = bodies.filter((at) => tokens[at].text === '{');
    const head = `if${commonest(opens.map((at) => spaceBefore(tokens[at]))) ?? ' '}(${condition})`;
    const lines = statements.map((statement) => `\t${statement}`);
    const isSingle = (at: number): boolean =>
      tokens.slice(at, closerOf(tokens, at)).filter(({ text }) => text === ';').length === 1;
    if (statements.length === 1 && braces.filter(isSingle).length <= bodies.length - braces.length)
      return [head, ...lines];
    return commonest(braces.map((at) => startsLine(tokens[at])))
      ? [head, '{', ...lines, '}']
      : [`${head} {`, ...lines, '}'];
  }

  /** A tab at the start of a line of `body` stands for one level of indentation. */
  define(head: string, body: readonly string[]): string {
    const lines = body.map((line) => line && `\t${line}`.replace(/^\t+/, (tabs) => this.indent.repeat(tabs.length)));
    return [`${head}${this.bracesOnOwnLine ? '\n' : ' '}{`, ...lines, '}'].join('\n');
  }
}

function starsIn(tokens: readonly Token[]): Star[] {
  return tokens.flatMap((token, index) => {
    const [before, after] = [tokens[index - 1], tokens[index + 1]];
    if (token.text !== '*' || before?.kind !== 'identifier' || after?.kind !== 'identifier') return [];
    if (!(after.flags & AFTER_SPACE)) return 'right';
    return token.flags & AFTER_SPACE ? 'middle' : 'left';
  });
}

/** The indentation of a statement's body one level in, going by the file around it. */
export function indentUnitIn({ workspace }: Job, file: SourceFile, offset: number): string {
  const indent = indentAt(file, offset);
  const stated = formatOf(workspace, file.path).indent;
  if (stated !== undefined && indent.startsWith(stated)) return stated;
  if (indent.includes('\t')) return '\t';
  return /^\S.*\{\s*?\n( +)\S|^\{\s*?\n( +)\S/m.exec(file.text)?.slice(1).find(Boolean) ?? '    ';
}
