import type { Checked } from '../../semantic/model';
import type { EnumSpecifier, RecordSpecifier } from '../../syntax/ast';
import { guarded, guardsAt } from '../edit/conditionals';
import { dedented, indentAt, sliceOf, withComments } from '../edit/lines';
import { placeIn, type Job } from '../job';
import { refuse } from '../refusal';
import type { Module } from './module';

export type NestedSpecifier = RecordSpecifier | EnumSpecifier;

export function hasBody(base: { readonly kind: string }): base is NestedSpecifier {
  const specifier = base as NestedSpecifier;
  return specifier.kind === 'record' ? !!specifier.body : specifier.kind === 'enum' && !!specifier.enumerators;
}

interface Hoisted {
  readonly name: string;
  readonly tag: string;
  readonly end: number;
  text(): string;
}

/** Lifts types that are defined inside the record's body out of it, so that the header can name them. */
export class NestedTypes {
  private readonly hoisted = new Map<number, Hoisted>();

  constructor(
    private readonly job: Job,
    private readonly module: Module,
  ) {}

  has(tag: string): boolean {
    return [...this.hoisted.values()].some((one) => one.tag === tag);
  }

  /** Inner types come before those that hold them. */
  texts(): string[] {
    return [...this.hoisted.values()].sort((a, b) => a.end - b.end).map((one) => one.text());
  }

  /** Gives the type's name. One without a tag is named after `member`. */
  hoist(checked: Checked, specifier: NestedSpecifier, member: string): string {
    const { job, module } = this;
    const { tokens } = checked.piece;
    const found = tokens[specifier.from].expansion ? undefined : job.editable(checked, specifier);
    if (found === undefined) return refuse(placeIn(checked, specifier), `the type of \`${member}\` is made by a macro`);
    const known = this.hoisted.get(found.start);
    if (known) return known.name;
    const { home, tag: outerTag } = job.subject;
    const extent = { file: home, start: found.start, end: found.end };
    const keyword = tokens[specifier.from].text;
    const written = specifier.tagAt === undefined ? undefined : tokens[specifier.tagAt].text;
    const tag = written ?? job.claimName(module.naming.typeName(outerTag, member));
    const name = `${keyword} ${tag}`;
    const body = job.changes.cut(extent, name);
    const head = sliceOf(extent).slice(0, sliceOf(extent).search(/\s*[{:]/));
    const tagged = (): string => (written ? body() : `${head} ${tag}${body().slice(head.length)}`);
    const holding = guardsAt(home, job.subject.declaration.start);
    const text = (): string =>
      guarded(`${dedented(tagged(), indentAt(home, extent.start))};`, guardsAt(home, extent.start), holding);
    if (this.hoisted.size === 0) this.reservePlace();
    this.hoisted.set(extent.start, { name, tag, end: extent.end, text });
    return name;
  }

  private reservePlace(): void {
    const { changes, subject } = this.job;
    const { header } = this.module;
    const offset =
      header.path === subject.home.path ? withComments(subject.declaration).start : this.module.prototypesOffset;
    changes.insertParagraph(header, offset, 'type', () => this.texts().join('\n\n'));
  }
}
