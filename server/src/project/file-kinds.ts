import { globMatcher } from '../config/globs';
import { dirname, relative, stem } from './paths';
import type { Workspace } from './workspace';

const PRIVATE_SUFFIX = /(?:[_-](?:private|priv|internal|impl|local)|_p|(?<=[a-z\d])(?:P|Int))$/;
export const PRIVATE_NAME = /^(?:private|priv|internal)$/;
const TEST_PATH =
  /(?:^|[/_-])(?:(?:unit|self)?_?test(?:s|ing|suite)?|fuzz(?:ers?|ing)?|t)\/|(?:^|\/)tests?[_.-][^/]*$|[_-]tests?\.\w+$/i;

const VENDORED_PATH = /(?:^|\/)(?:deps|vendor|external|(?:third|3rd)[_-]?party)\//i;

export function isHeader(path: string): boolean {
  return /\.h$/i.test(path);
}

export function isPrivateHeader(root: string, path: string): boolean {
  if (!isHeader(path)) return false;
  const folders = relative(root, dirname(path)).split('/');
  return PRIVATE_SUFFIX.test(stem(path)) || [stem(path), ...folders].some((name) => PRIVATE_NAME.test(name));
}

export function isTestFile(root: string, path: string): boolean {
  return TEST_PATH.test(relative(root, path));
}

/** Copied in from another project, whose layouts are not this one's to change. */
export function isVendored(root: string, path: string): boolean {
  return VENDORED_PATH.test(relative(root, path));
}

/** `door` for door.c, door.h and door_private.h. */
export function moduleNameOf(path: string): string {
  return stem(path).replace(PRIVATE_SUFFIX, '');
}

/** Whether the settings say that the header has users outside the workspace. */
export function isPublishedHeader({ index, root, settings }: Workspace, path: string): boolean {
  return index.derive(isPublishedHeader, '', () => globMatcher(settings.publicHeaders))(relative(root, path));
}
