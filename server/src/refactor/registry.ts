import type { Action } from './action';
import { accessors } from './actions/accessors';
import { move } from './actions/move';

export const ACTIONS: readonly Action[] = [move, accessors];
