import { commonest } from './signature';

type Casing = 'snake' | 'camel' | 'pascal' | 'pascalSnake';

const VERBS =
  /^(get|set|new|create|make|init|free|destroy|delete|add|remove|is|has|print|dump|find|open|close|read|write|alloc)$/i;

export function wordsOfName(name: string): string[] {
  return name.match(/^[a-z]+[A-Z]+(?=_)|^[a-z][A-Z]{2,}$|[A-Z]+(?![a-z])\d*|[A-Z]?[a-z\d]+/g) ?? [name];
}

const capitalised = (word: string): string => word[0].toUpperCase() + word.slice(1);
const lowered = (word: string): string => word.toLowerCase();
const loweredUnlessPrefix = (word: string): string => (/^[a-z]+[A-Z]+$/.test(word) ? word : lowered(word));

/** How a module names the functions over one record: `foo_get_x`, `FooGetX`, `Foo_getX`, … */
export class Naming {
  private readonly prefix: string;
  private readonly casing: Casing;
  /** The type's words, where they follow the verb: `initMeter`, `push_stack`. */
  private readonly afterVerb: readonly string[] | undefined;

  /**
   * `isAlone` says that the module's functions are about no other record. `neighbours` stand in for
   * `functions` where none takes the record.
   */
  constructor(
    private readonly typeNames: readonly string[],
    own: readonly string[],
    neighbours: readonly string[],
    isAlone: boolean,
  ) {
    const stems = typeNames.map(stemOf);
    const letters = (words: readonly string[]): string => words.join('').toLowerCase();
    const namesakes = neighbours.filter((name) =>
      stems.some((stem) => letters(wordsOfName(name)).includes(letters(stem))),
    );
    const functions = [own, namesakes].find((names) => names.length > 0) ?? [];
    const ownPrefix = commonest(functions.flatMap((name) => stems.flatMap((stem) => prefixEndingIn(stem, name) ?? [])));
    const startsWithVerb = (name: string): boolean =>
      stems.some((stem) => letters(wordsOfName(name).slice(1)) === letters(stem));
    const prefixed = functions.filter((name) => !startsWithVerb(name));
    // One function shows no habit unless its neighbours share it.
    const firstWord = sharedFirstWord(prefixed.length === 1 ? [...prefixed, ...neighbours] : prefixed, stems[0]);
    const found = ownPrefix ?? (firstWord && isAlone ? longestPrefix(firstWord, stems[0], functions) : firstWord);
    const rests = functions.filter((name) => name.startsWith(found ?? '')).map((name) => name.slice(found?.length));
    // An underscore marks a function that clients are not to call, and the new ones are for clients.
    const shared = found?.replace(/^_+/, '');
    const casings = (functions.length > 0 ? rests : neighbours.filter((name) => /^[a-z]/.test(name))).flatMap(
      (rest) => casingOf(rest) ?? [],
    );
    const isCamelType = functions.length === 0 && /^[A-Z]\w*[a-z][A-Z]/.test(typeNames[0]) && shared === undefined;
    this.casing = commonest(casings) ?? (isCamelType ? 'camel' : 'snake');
    const verbFirst = functions.filter(startsWithVerb).length;
    this.afterVerb = shared === undefined && verbFirst >= 2 ? stems[0].map(lowered) : undefined;
    if (shared !== undefined && (ownPrefix !== undefined || isAlone)) this.prefix = shared;
    else {
      const words = stems[0].filter(
        (word, index) => index > 0 || lowered(word) !== lowered(shared ?? '').replace(/_/g, ''),
      );
      const isJoined = this.casing === 'camel' || this.casing === 'pascal';
      this.prefix = (shared ?? '') + this.join(words.map(loweredUnlessPrefix), shared ?? '') + (isJoined ? '' : '_');
    }
  }

  /** Each part may be several words. */
  name(...parts: string[]): string {
    const inSnakeCase = (part: string): string =>
      lowered(part.replace(/^_+|_+$/g, '').replace(/(?<=[a-z])(?=[A-Z])/g, '_'));
    const words = this.casing === 'snake' ? parts.map(inSnakeCase) : parts.flatMap(wordsOfName);
    if (this.afterVerb && (VERBS.test(words[0]) || words[0] === 'dealloc'))
      return this.join([words[0], ...this.afterVerb, ...words.slice(1)], '');
    return this.prefix + this.join(words, this.prefix);
  }

  /** What a function's name says besides its prefix and the type: `init` for `lib_door_init` and `initDoor`. */
  verbOf(name: string): string {
    const known = [...wordsOfName(this.prefix), ...this.typeNames.flatMap(wordsOfName)].map(lowered);
    // `print` stands for `printer` too.
    const isKnown = (word: string): boolean =>
      known.some((one) => one === word || one === `${word.replace(/e$/, '')}er`);
    return wordsOfName(name)
      .map(lowered)
      .filter((word) => !isKnown(word))
      .join('_');
  }

  /** A name for a type or macro that belongs with the record, such as `door_state`. */
  typeName(recordTag: string, part: string): string {
    // A leading underscore would make it a reserved name.
    const tag = recordTag.replace(/^_+(?=[A-Za-z])/, '');
    return /^[A-Z].*[a-z]/.test(tag) && !tag.includes('_')
      ? tag + wordsOfName(part).map(capitalised).join('')
      : `${tag.replace(/_[st]$/, '')}_${part}`;
  }

  /** A plain word for a parameter of the type. */
  get noun(): string {
    return lowered(stemOf(this.typeNames[0]).at(-1) ?? 'self');
  }

  private join(words: readonly string[], after: string): string {
    if (this.casing === 'snake') return words.join('_');
    if (this.casing === 'pascalSnake') return words.map(capitalised).join('_');
    const startsLower = this.casing === 'camel' && /^$|_$/.test(after);
    return words.map((word, index) => (index === 0 && startsLower ? word : capitalised(word))).join('');
  }
}

function stemOf(typeName: string): string[] {
  const words = wordsOfName(typeName);
  const stem = words.filter((word, index) => index === 0 || !/^(t|s|st|tag|struct|handle|ptr|ref)$/i.test(word));
  return stem.length > 1 && /^(s|t|tag)$/.test(stem[0]) ? stem.slice(1) : stem;
}

/** `lib_door_` in `lib_door_open`, for the stem `door`. */
function prefixEndingIn(stem: readonly string[], name: string): string | undefined {
  const match = new RegExp(`^(.*?)${stem.join('_?').replaceAll('$', '\\$')}_*`, 'i').exec(name);
  if (match === null || match[0] === name) return undefined;
  const [prefix, before] = match;
  const endsAtWord = prefix.endsWith('_') || /[A-Z]/.test(name[prefix.length]);
  const startsAtWord = before === '' || before.endsWith('_') || /[A-Z]/.test(name[before.length]);
  const isAfterLibraryName = before === '' || (wordsOfName(before).length === 1 && !VERBS.test(wordsOfName(before)[0]));
  return endsAtWord && startsAtWord && isAfterLibraryName ? prefix : undefined;
}

/** A verb is no prefix, unless the type is named so: `set_` for `HashSet`. */
function sharedFirstWord(functions: readonly string[], stem: readonly string[]): string | undefined {
  const firsts = functions.map(
    (name) => /^[a-z]+[A-Z]+_+|^_*[A-Za-z][a-z\d]*(?:_+|(?=[A-Z]))|^[A-Z\d]+_+/.exec(name)?.[0],
  );
  const first = commonest(firsts);
  const isShared = firsts.filter((other) => other === first).length * 3 >= functions.length * 2;
  const word = lowered(first ?? '').replaceAll('_', '');
  return isShared && (!VERBS.test(word) || stem.map(lowered).includes(word)) ? first : undefined;
}

/** `cli_option_` for the type `cli_option_context`, where most functions start so. */
function longestPrefix(first: string, stem: readonly string[], functions: readonly string[]): string {
  const prefixes = stem.map((_, at) =>
    commonest(functions.flatMap((name) => prefixEndingIn(stem.slice(0, at + 1), name) ?? [])),
  );
  const isUsual = (prefix: string | undefined): boolean =>
    prefix !== undefined && functions.filter((name) => name.startsWith(prefix)).length * 3 >= functions.length * 2;
  return prefixes.findLast(isUsual) ?? first;
}

function casingOf(rest: string): Casing | undefined {
  if (/^[A-Z][a-z]/.test(rest)) return /_[A-Z]/.test(rest) ? 'pascalSnake' : 'pascal';
  if (rest.includes('_')) return 'snake';
  return /[a-z][A-Z]/.test(rest) ? 'camel' : undefined;
}
