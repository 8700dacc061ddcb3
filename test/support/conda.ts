import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { cached, shell } from './cache';

export const hasMicromamba = spawnSync('micromamba', ['--version']).status === 0;

/** The folder in which conda-forge's build of a program is installed. One for another platform comes by itself. */
export function condaPackage(name: string, version: string, platform?: string): string {
  if (!hasMicromamba) throw new Error(`${name} ${version} comes from conda-forge, and micromamba is not on the PATH.`);
  const options = `--yes --quiet --override-channels -c conda-forge ${platform ? `--platform ${platform} --no-deps` : ''}`;
  const folder = cached(`conda-${name}-${version}-${platform ?? 'native'}`, (staging) =>
    shell(staging, `micromamba create ${options} -p "$PWD/prefix" ${name}=${version}`),
  );
  return join(folder, 'prefix');
}
