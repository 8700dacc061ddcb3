/** Comments for new functions, in the form of those on their neighbours. */
import { beforeLeadingComments } from '../edit/lines';
import { commonest, type Signature } from './signature';

export interface Documentation {
  /** One sentence, whose first word is a verb in its plain form. */
  readonly summary: string;
  readonly parameters: readonly (readonly [name: string, meaning: string])[];
  readonly returns?: string;
}

function commentOn({ file, lead, name }: Signature): string {
  const { start } = lead.at(0) ?? name;
  return file.text.slice(beforeLeadingComments(file, start), start).trim();
}

/** Leaves room for the comment's own marks in 80 columns. */
const wrapped = (text: string): string[] => text.match(/\S.{0,73}(?=\s|$)|\S+/g) ?? [];

export class DocComments {
  private readonly comments: readonly string[];

  constructor(neighbours: readonly Signature[]) {
    const comments = neighbours.map(commentOn).filter((text) => /\w+ +\w/.test(text));
    this.comments = comments.length * 2 > neighbours.length ? comments : [];
  }

  get areUsed(): boolean {
    return this.comments.length > 0;
  }

  /** With its line end, or nothing where the neighbours have none. */
  textOf({ summary, parameters, returns }: Documentation): string {
    if (!this.areUsed) return '';
    const [brief, parameter, result] = [/[@\\]brief/, /[@\\]param/, /[@\\]returns?/].map((tag) => this.usual(tag));
    const tags = [
      ...(parameter ? parameters.map(([name, meaning]) => `${parameter} ${name} ${meaning}`) : []),
      ...(result && returns ? [`${result} ${returns}`] : []),
    ];
    const isThirdPerson = this.holdsForMost(/^[^a-z@\\]*(?:[@\\]brief\s+)?[a-z]+[^\Ws]s\s/i);
    const sentence = isThirdPerson
      ? summary.replace(/^\w+|(?<=^[^:]* and )\w+/g, (verb) => `${verb.replace(/y$/, 'ie')}s`)
      : summary;
    const gap = tags.length > 0 && this.holdsForMost(/\n[ \t]*(\*|\/+!?)[ \t]*\r?\n/) ? [''] : [];
    return `${this.framed([...wrapped(brief ? `${brief} ${sentence}` : sentence), ...gap, ...tags])}\n`;
  }

  private framed(lines: readonly string[]): string {
    const opener = commonest(this.comments.map((text) => /^\/(\*[*!]?|\/[/!]?)/.exec(text)?.[0])) ?? '/*';
    const after = (lead: string): string[] => lines.map((line) => `${lead} ${line}`.trimEnd());
    if (opener.startsWith('//')) return after(opener).join('\n');
    if (lines.length === 1 && !this.holdsForMost(/^\S+[ \t]*\r?\n/)) return `${opener} ${lines[0]} */`;
    return [opener, ...after(' *'), ' */'].join('\n');
  }

  private usual(pattern: RegExp): string | undefined {
    const found = this.comments.flatMap((text) => pattern.exec(text)?.[0] ?? []);
    return found.length * 3 >= this.comments.length ? commonest(found) : undefined;
  }

  private holdsForMost(pattern: RegExp): boolean {
    return this.comments.filter((text) => pattern.test(text)).length * 2 > this.comments.length;
  }
}
