import { intern } from '../preprocess/names';
import type { Type } from '../types/type';
import type { Entity } from './model';
import type { FileScope } from './scope';

export type Question = keyof FileScope;

/** A question that was put to the file scope, about the name with this id, and the answer. */
export interface Read {
  readonly question: Question;
  readonly id: number;
  readonly answer: unknown;
}

export interface Answering {
  answer(question: Question, id: number, before: number): unknown;
}

/** The file scope as one declaration sees it. It notes what it was asked. */
export class RecordingScope implements FileScope {
  readonly reads: Read[] = [];
  private names: Map<string, Read> | undefined;
  private tags: Map<string, Read> | undefined;

  constructor(
    private readonly unit: Answering,
    private readonly order: number,
  ) {}

  find(name: string): Entity | undefined {
    return this.askOnce((this.names ??= new Map<string, Read>()), 'find', name) as Entity | undefined;
  }

  findTag(tag: string): Type | undefined {
    return this.askOnce((this.tags ??= new Map<string, Read>()), 'findTag', tag) as Type | undefined;
  }

  definesTagAnywhere(tag: string): boolean {
    return this.ask('definesTagAnywhere', tag).answer as boolean;
  }

  isInHeader(name: string): boolean {
    return this.ask('isInHeader', name).answer as boolean;
  }

  private askOnce(asked: Map<string, Read>, question: Question, name: string): unknown {
    let read = asked.get(name);
    if (read === undefined) asked.set(name, (read = this.ask(question, name)));
    return read.answer;
  }

  private ask(question: Question, name: string): Read {
    const { id } = intern(name);
    const read = { question, id, answer: this.unit.answer(question, id, this.order) };
    this.reads.push(read);
    return read;
  }
}
