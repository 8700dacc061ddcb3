import { join } from 'node:path';
import { condaPackage, hasMicromamba } from './conda';

/** Debian's Wine runs x64 programs only on an x64 machine, and these versions may have no other build. */
export const hasOtherNodes = hasMicromamba && process.arch === 'x64';

/** Beside the Node that runs the tests, these are what editors and CI machines have. */
export const NEWER_NODES = ['22.22.3', '24.16.0'];

export const linuxNode = (version: string) => join(condaPackage('nodejs', version), 'bin/node');
export const windowsNode = () => join(condaPackage('nodejs', '20.20.0', 'win-64'), 'node.exe');
