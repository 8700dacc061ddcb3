/** A variant that takes a branch must give the record the members which that configuration gives it. */
import { definitionTestedBy, operandsOf, type Directive } from '../../preprocess/directives';
import type { SourceFile } from '../../preprocess/source-file';
import type { Token } from '../../preprocess/token';
import { branchesAround, directivesIn } from '../edit/conditionals';
import { tokensIn } from '../edit/written';
import type { Subject } from '../subject';
import type { Variant } from './variant';

interface Condition {
  readonly test: string;
  readonly isNegated: boolean;
}

/** `#ifndef A` and `#if !defined(A)` read alike. */
function conditionOf(file: SourceFile, directive: Directive): Condition {
  const words = operandsOf(directive, file.tokens).map(({ text }) => text);
  const lead = /ndef$/.test(directive.word) ? '! defined ' : /def$/.test(directive.word) ? 'defined ' : '';
  const text = (lead + words.join(' ')).replace(/defined \( (\w+) \)/g, 'defined $1');
  const negated = /^! ((?:defined )?\w+)$/.exec(text)?.[1];
  return { test: negated ?? text, isNegated: negated !== undefined };
}

/** Not `#ifndef LIMIT` before `#define LIMIT`, which is there to make the macro exist. */
function isChoice(file: SourceFile, directive: Directive): boolean {
  return /^(el)?if/.test(directive.word) && !definitionTestedBy(directive, file);
}

export class BodyConditions {
  /** The conditionals of all files, by each test that the body makes. */
  private readonly byTest = new Map<string, (Condition & { file: SourceFile; directive: Directive })[]>();

  constructor(
    private readonly subject: Subject,
    files: readonly SourceFile[],
  ) {
    const { home, span } = subject;
    const own = [...branchesAround(home, span.start).flat(), ...directivesIn(span)].filter((one) =>
      isChoice(home, one),
    );
    for (const { test } of own.map((one) => conditionOf(home, one))) if (!/^\d+$/.test(test)) this.byTest.set(test, []);
    for (const file of this.byTest.size > 0 ? files : [])
      for (const directive of file.directives.values()) {
        const condition = isChoice(file, directive) ? conditionOf(file, directive) : undefined;
        if (condition) this.byTest.get(condition.test)?.push({ ...condition, file, directive });
      }
  }

  /** Lets in the members that are `used`, and gives each of the body's tests one answer in all files. */
  follow(variant: Variant, used: readonly Token[]): void {
    const { body, fact } = this.subject;
    const wanted = new Set(used.map(({ text }) => text));
    for (const { name } of fact.members) wanted.delete(name);
    for (const token of tokensIn(body)) if (wanted.has(token.text)) variant.reach(token);
    for (const decision of [...variant.forced]) {
      const { test, isNegated } = conditionOf(decision.file, decision.directive);
      for (const { file, directive, ...other } of this.byTest.get(test) ?? [])
        variant.force({ file, directive, holds: decision.holds === (isNegated === other.isNegated) });
    }
  }
}
