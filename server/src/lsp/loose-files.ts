import { Build } from '../config/build';
import { DATABASE_FILE } from '../config/database';
import { FLAGS_FILE } from '../config/recipes';
import { DEFAULT_SETTINGS, SETTINGS_FILE } from '../config/settings';
import type { Host } from '../environment/host';
import { ancestors, dirname, isInside } from '../environment/paths';
import { userCache } from '../host/cache-store';
import { CachedCompilers } from '../host/compiler-answers';
import { DiskHost } from '../host/disk';
import { Witness } from '../host/witness';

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

export interface Home {
  readonly root: string;
  readonly host: Host;
  /** Its files get hovers, but no findings. */
  readonly isSystem?: boolean;
}

export function homeAt(root: string): Home {
  return { root, host: new Witness(new CachedCompilers(userCache())) };
}

/** The project of a file outside every workspace folder: the closest folder with build settings, else just its own. */
export function homeOfLooseFile(disk: Host, path: string): Home {
  const root = ancestors(dirname(path)).find((folder) => MARKERS.some((name) => disk.findFile(folder, name, true)));
  if (root !== undefined) return homeAt(root);
  const host = new ShallowHost();
  const { systemDirectories } = new Build(host, dirname(path), DEFAULT_SETTINGS).flagsFor(path);
  return { root: dirname(path), host, isSystem: systemDirectories.some((folder) => isInside(folder, path)) };
}
