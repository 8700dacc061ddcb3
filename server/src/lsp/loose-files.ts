import { DATABASE_FILE } from '../config/database';
import { FLAGS_FILE } from '../config/recipes';
import { SETTINGS_FILE } from '../config/settings';
import { DiskHost } from '../host/disk';
import type { Host } from '../project/host';
import { ancestors, dirname } from '../project/paths';

const MARKERS = [SETTINGS_FILE, DATABASE_FILE, `build/${DATABASE_FILE}`, FLAGS_FILE];

/** Sees nothing below the folder, which may be the user's home. */
class ShallowHost extends DiskHost {
  override listDirectories(): string[] {
    return [];
  }

  override listSources(root: string, exclude: readonly string[]): string[] {
    return super.listSources(root, [...exclude, '*/*']);
  }
}

/** The project of a file outside every workspace folder: the closest folder with build settings, else just its own. */
export function homeOfLooseFile(disk: Host, path: string): { root: string; host: Host } {
  const root = ancestors(dirname(path)).find((folder) => MARKERS.some((name) => disk.findFile(folder, name, true)));
  return root === undefined ? { root: dirname(path), host: new ShallowHost() } : { root, host: new DiskHost() };
}
