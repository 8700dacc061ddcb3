import { macroOf } from '../../preprocess/macro';
import type { Extent } from '../../preprocess/origin';
import { installWarning } from '../build-files/installs';
import { extentOfDirective, guardsAt } from '../edit/conditionals';
import { followsBlankLine, holds, sliceOf, vocabularyOf, withComments } from '../edit/lines';
import { extentOfPiece, tokensIn } from '../edit/written';
import type { Job } from '../job';
import { checkedOf } from '../units';

interface Candidate {
  readonly extent: Extent;
  readonly names: readonly string[];
}

/** The types and constants of a header that only the text which leaves it needs. */
export class Companions {
  private readonly leaving: Extent[];
  private readonly carried: Extent[] = [];
  private readonly gained = new Set<string>();

  constructor(
    private readonly job: Job,
    private readonly keepers: ReadonlySet<string>,
    leaving: readonly Extent[],
  ) {
    this.leaving = [...leaving];
  }

  /** The identifiers in all that leaves. */
  get leavingWords(): Set<string> {
    return new Set(this.leaving.flatMap(tokensIn).map(({ text }) => text));
  }

  /** The identifiers that the header will have. */
  stayingWords(without?: Extent): Set<string> {
    const { home, implementation } = this.job.subject;
    const gone = [...this.leaving, without ?? [], implementation ?? []].flat();
    const tokens = home.tokens.filter((token) => !gone.some((extent) => holds(extent, token)));
    return new Set([...this.gained, ...tokens.map(({ text }) => text)]);
  }

  /** The files that see the header but will not see the body. */
  get otherFiles(): string[] {
    const { survey, subject } = this.job;
    return [...survey.files, ...survey.foreignFiles].filter(
      (path) => path !== subject.home.path && !this.keepers.has(path),
    );
  }

  isUsedElsewhere(name: string, without?: Extent): boolean {
    const { sources } = this.job.workspace;
    return (
      this.otherFiles.some((path) => vocabularyOf(sources.get(path)).has(name)) || this.stayingWords(without).has(name)
    );
  }

  /** `gained` are the identifiers in text that is added to the header. */
  gather(gained: readonly string[]): void {
    for (const word of gained) this.gained.add(word);
    let candidates = this.candidates();
    for (let count = -1; count !== this.carried.length;) {
      count = this.carried.length;
      const needed = this.leavingWords;
      candidates = candidates.filter(({ extent, names }) => {
        if (!names.some((name) => needed.has(name)) || names.some((name) => this.isUsedElsewhere(name, extent)))
          return true;
        this.leaving.push(extent);
        this.carried.push(extent);
        return false;
      });
    }
  }

  /** Takes them out of the header, and gives their text, to stand before the body. */
  cut(): () => string {
    const { changes, subject } = this.job;
    const extents = this.carried.toSorted((a, b) => a.start - b.start).map(withComments);
    const texts = extents.map((extent) => changes.cut(extent));
    const separatorAfter = (index: number): string => {
      const next = extents.at(index + 1);
      const areConstants = next && [extents[index], next].every((one) => /^#.*\s*$/.test(sliceOf(one)));
      const wereJoined = next?.start === extents[index].end && !followsBlankLine(subject.home, next.start);
      return areConstants || wereJoined ? '\n' : '\n\n';
    };
    return () => texts.map((text, index) => text().trimEnd() + separatorAfter(index)).join('');
  }

  private candidates(): Candidate[] {
    const { home, declaration } = this.job.subject;
    const guards = guardsAt(home, declaration.start).join();
    const needed = (extent: Extent): boolean =>
      extent.end <= declaration.start && guardsAt(home, extent.start).join() === guards;
    // Users elsewhere may rely on whatever an installed header offers, or its documentation names.
    if (installWarning(this.job.workspace, this.job.subject.fact)) return [];
    const told = new Set(
      home.commentsBetween(declaration.end, home.text.length).flatMap(({ text }) => text.match(/\w*[A-Z_]\w*/g) ?? []),
    );
    return [...this.macros(), ...this.types()].filter(
      ({ extent, names }) => needed(extent) && !names.some((name) => told.has(name)),
    );
  }

  private macros(): Candidate[] {
    const { home } = this.job.subject;
    return [...home.directives.values()].flatMap((directive) => {
      const macro = directive.word === 'define' ? macroOf(directive, home) : undefined;
      return macro?.body.length ? [{ extent: extentOfDirective(home, directive), names: [macro.name.text] }] : [];
    });
  }

  private types(): Candidate[] {
    const { home, unit, tag, fact } = this.job.subject;
    const pieces = unit.pieces.filter((piece) => piece.file.path === home.path && piece.head === undefined);
    return pieces.flatMap((piece) => {
      const names = [...piece.declares.names, ...piece.declares.tags];
      const isType = piece.tokens.some(({ text }) => text === 'typedef' || text === '{');
      if (!isType || piece.tokens[0].expansion || names.includes(tag) || names.includes(fact.typedefName ?? ''))
        return [];
      const { declared, flaws } = checkedOf(unit, piece);
      const declaresOnlyTypes = declared.every(({ entity }) => entity.kind === 'typedef' || entity.scope !== 'file');
      const isAlias = declared.some(({ entity }) => this.job.survey.vocabulary.valueNames.has(entity.name));
      return declaresOnlyTypes && !isAlias && flaws.length === 0 ? [{ extent: extentOfPiece(piece), names }] : [];
    });
  }
}
