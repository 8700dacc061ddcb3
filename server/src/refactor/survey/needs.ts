import { writtenAt, type Place } from '../../facts/place';
import { macroNamesOf, siteOf } from '../../preprocess/origin';
import type { Token } from '../../preprocess/token';
import type { BodyReason, BodyUse } from '../../semantic/model';
import { holds } from '../edit/lines';
import { placeIn, type Job } from '../job';
import { listed } from '../refusal';
import { holdsPlace } from '../single-header';
import { isSubject } from '../subject';
import { isProbe, type Doubt } from './doubts';
import type { Reading } from './survey';

/** A place that needs the subject's body. */
export interface Need extends Reading {
  readonly use: BodyUse;
  /** The token whose author is the one who needs it: the `->` of an access, else the first. */
  readonly token: Token;
}

const DOES: Readonly<Record<BodyReason, string>> = {
  variable: 'declares a variable of',
  member: 'has a member that is a',
  element: 'has an array of',
  parameter: 'takes by value a',
  return: 'returns by value a',
  signature: 'passes by value a',
  sizeof: 'takes the size of',
  offsetof: 'takes an offset in',
  dereference: 'copies a',
  access: 'uses a member of',
  arithmetic: 'indexes or steps a pointer to',
  value: 'copies a',
  literal: 'writes a literal of',
};

export function explainNeed(reason: BodyReason, name: string): string {
  return `this code ${DOES[reason]} \`${name}\``;
}

const needLists = new WeakMap<Job, readonly Need[]>();

export function needsOf(job: Job): readonly Need[] {
  const needs = needLists.get(job) ?? findNeeds(job);
  needLists.set(job, needs);
  return needs;
}

function findNeeds({ subject, survey }: Job): Need[] {
  const needs: Need[] = [];
  for (const { unit, checked } of survey.readings) {
    const isInProbe = isProbe(checked);
    for (const use of checked.bodyUses) {
      const token = checked.piece.tokens[use.from - Number(use.reason === 'access')];
      if (!isSubject(subject, use.type, checked) || (isInProbe && token.expansion === undefined)) continue;
      if (use.reason === 'variable' || !holds(subject.body, siteOf(token))) needs.push({ unit, checked, use, token });
    }
  }
  return needs;
}

/** Whether code will still see the body. A macro in the header that gives up the body is there for everyone. */
export type Keeps = (token: Token) => boolean;

export function keptIn({ subject: { home, implementation } }: Job, isKeeper: (site: Token) => boolean): Keeps {
  const keeps = (site: Token): boolean => isKeeper(site) || (!!implementation && holds(implementation, site));
  return (token) => keeps(siteOf(token)) && (token.file.path !== home.path || keeps(token));
}

export function doubtsOutside({ subject, survey }: Job, keepers: ReadonlySet<string>): Doubt[] {
  return survey.doubts.filter(({ place }) => !keepers.has(place.path) && !holdsPlace(subject.implementation, place));
}

/** In a macro of the subject's header that is the macro; otherwise where the code is used. */
export function placeOfNeed({ subject }: Job, { checked, use, token }: Need): Place {
  const place = placeIn(checked, use);
  return isProbe(checked) || token.file.path === subject.home.path ? writtenAt(place) : place;
}

export function blockNeeds(job: Job, needs: readonly Need[]): void {
  for (const need of needs) {
    const macro = macroNamesOf(need.use.expression?.token ?? need.token).at(-1);
    const reason = explainNeed(need.use.reason, job.subject.fact.name);
    job.block(placeOfNeed(job, need), macro ? `${reason}, in the macro \`${macro}\`` : reason);
  }
}

export function linesOf(job: Job, needs: readonly Need[]): string {
  return listed(needs.map((need) => placeOfNeed(job, need)).map(({ path, line }) => `${job.nameOf(path)}:${line}`));
}
