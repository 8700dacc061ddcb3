import { basename, dirname, relative, stem } from './paths';

const PRIVATE_SUFFIX = /(?:[_-](?:private|priv|internal|impl|local)|_p|(?<=[a-z\d])(?:P|Int))$/;
const PRIVATE_NAME = /^(?:private|internal)$/;

export function isHeader(path: string): boolean {
  return /\.h$/i.test(path);
}

export function isPrivateHeader(root: string, path: string): boolean {
  if (!isHeader(path)) return false;
  const folders = relative(root, dirname(path)).split('/');
  return PRIVATE_SUFFIX.test(stem(basename(path))) || [stem(path), ...folders].some((name) => PRIVATE_NAME.test(name));
}

/** `door` for door.c, door.h and door_private.h. */
export function moduleNameOf(path: string): string {
  return stem(path).replace(PRIVATE_SUFFIX, '');
}
