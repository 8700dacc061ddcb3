import type { Action } from './action';
import { accessors } from './actions/accessors';
import { hide } from './actions/hide';
import { lifecycle } from './actions/lifecycle';
import { move } from './actions/move';
import { pin } from './actions/pin';
import { privateHeader } from './actions/private-header';
import { reorder } from './actions/reorder';
import { split } from './actions/split';
import { storage } from './actions/storage';

export const ACTIONS: readonly Action[] = [
  move,
  hide,
  accessors,
  lifecycle,
  privateHeader,
  split,
  storage,
  reorder,
  pin,
];
