import { execFileSync } from 'node:child_process';

export function setup() {
  execFileSync(process.execPath, ['tools/build.mjs'], { stdio: 'inherit' });
}
