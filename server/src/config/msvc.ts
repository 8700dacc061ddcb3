const WITH_VALUE = /^[/-](external:I|imsvc|FI|[IDU])(.*)$/s;
const GCC_SPELLING: Readonly<Record<string, string>> = { 'external:I': '-isystem', imsvc: '-isystem', FI: '-include' };
/** What clang-cl takes in GCC's spelling. Most other cl flags, such as `-fp:fast`, only look like GCC's. */
const SHARED = /^(?:--target=|-m(?:32|64)$|-f[a-z-]+(?:=\d+)?$)/;

const SWITCHES: Readonly<Record<string, readonly string[]>> = {
  J: ['-funsigned-char'],
  X: ['-nostdinc'],
  Zp: ['-fpack-struct=1'],
  MT: ['-D_MT'],
  MTd: ['-D_MT', '-D_DEBUG'],
  MD: ['-D_MT', '-D_DLL'],
  MDd: ['-D_MT', '-D_DLL', '-D_DEBUG'],
  'std:c11': ['-std=c11'],
  'std:c17': ['-std=c17'],
  'std:clatest': ['-std=c2x'],
};

/** The flags of cl.exe and clang-cl that matter, in GCC's spelling. */
export function translateMsvc(args: readonly string[]): string[] {
  const flags: string[] = [];
  for (let i = 0; i < args.length && !/^(?:[/-]link|--)$/.test(args[i]); i++) {
    const [, name, joined] = WITH_VALUE.exec(args[i]) ?? [];
    if (name !== undefined) {
      const value = joined || (args[++i] ?? '');
      flags.push(GCC_SPELLING[name] ?? `-${name}`, name === 'D' ? value.replace(/^(\w+)#/, '$1=') : value);
    } else if (args[i] === '-Xclang' || args[i] === '-target') {
      flags.push(args[i], args[++i] ?? '');
    } else {
      flags.push(...translateSwitch(args[i]));
    }
  }
  return flags;
}

function translateSwitch(arg: string): readonly string[] {
  if (SHARED.test(arg)) return [arg];
  const name = /^[/-]/.test(arg) ? arg.slice(1) : '';
  if (name.startsWith('clang:')) return [name.slice('clang:'.length)];
  if (/^Zp\d+$/.test(name)) return [`-fpack-struct=${name.slice(2)}`];
  return Object.hasOwn(SWITCHES, name) ? SWITCHES[name] : [];
}
