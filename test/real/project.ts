import { spawnSync, type SpawnSyncOptions } from 'node:child_process';
import { resolve } from 'node:path';
import { expect } from 'vitest';

export const CLI = resolve('dist/opaq.js');

export function opaq(root: string, args: string[], options: SpawnSyncOptions = {}) {
  return spawnSync(process.execPath, [CLI, ...args], { cwd: root, maxBuffer: 1 << 28, ...options, encoding: 'utf8' });
}

export function opaqJson(root: string, ...args: string[]) {
  const { stdout, stderr } = opaq(root, [...args, '--format', 'json']);
  expect(stdout, stderr).not.toBe('');
  return JSON.parse(stdout);
}

/** A module whose client touches the private member `secret`. `NOTE` stands for any comment text. */
export const VAULT = {
  'inc/vault.h': `#ifndef VAULT_H
#define VAULT_H
#define ROOM(bytes) \\
  char room[bytes]
struct vault {
  // NOTE
  int id;
  ROOM(3);
  /*< private >*/
  long secret;
};
void vault_init(struct vault *v);
#endif
`,
  'vault.c': `#include "inc/vault.h"
// NOTE
void vault_init(struct vault *v) { v->secret = 1; }
`,
  'main.c': `#include "inc/vault.h"
int main(void) {
  struct vault v;
  vault_init(&v); // NOTE
  /* NOTE */ return (int)v.secret;
}
`,
};
