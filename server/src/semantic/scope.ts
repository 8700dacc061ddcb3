import type { Type } from '../types/type';
import type { Entity } from './model';

/** The names of one block, one parameter list, or the top level of one declaration. */
export class Scope {
  names: Map<string, Entity> | undefined;
  tags: Map<string, Type> | undefined;

  constructor(readonly parent: Scope | undefined) {}

  declare(entity: Entity): void {
    (this.names ??= new Map()).set(entity.name, entity);
  }

  declareTag(tag: string, type: Type): void {
    (this.tags ??= new Map()).set(tag, type);
  }

  find(name: string): Entity | undefined {
    return this.names?.get(name) ?? this.parent?.find(name);
  }

  findTag(tag: string): Type | undefined {
    return this.tags?.get(tag) ?? this.parent?.findTag(tag);
  }
}

/** What the declarations before one have put into file scope. */
export interface FileScope {
  find(name: string): Entity | undefined;
  /** Only tags that have a body. */
  findTag(tag: string): Type | undefined;
  /** Whether any declaration of the unit, a later one too, gives the tag a body. */
  definesTagAnywhere(tag: string): boolean;
  /** Whether a file other than a `.c` file may declare the name. Unlike `find`, this parses nothing. */
  isInHeader(name: string): boolean;
}
