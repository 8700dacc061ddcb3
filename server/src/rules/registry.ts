import { exposedStruct } from './exposed-struct';
import { opaqueMisuse } from './opaque-misuse';
import { privateAccess } from './private-access';
import type { Rule } from './rule';

export const RULES: readonly Rule[] = [exposedStruct, privateAccess, opaqueMisuse];
