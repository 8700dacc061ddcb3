/** The mistakes to plant for each warning and error. Each line of `spellings` must get a finding of its own. */
import { basename, dirname } from '../../server/src/environment/paths';
import { FUNCTIONS_BY_FILE } from '../../server/src/index/lookups';
import type { Workspace } from '../../server/src/project/workspace';
import { opaqueStructs, outsiderOf, ownFacts, spread, visibleStructs, type Visible } from './recall-sites';

export interface Plant {
  rule: string;
  /** The file that `spellings` are added to. It is created if there is none. */
  path: string;
  /** The file is one of the project's own, which may belong to the owner's library and so be allowed more. */
  isSibling?: boolean;
  /** Lines before them that are no mistake. */
  preamble?: string;
  spellings: string[];
  /** New texts for other files. */
  changes?: Record<string, string>;
}

const ALLOCATORS = '#include <stddef.h>\n#include <stdlib.h>\n#include <string.h>';

/** What the projects' makefiles install. A marker there addresses the library's users, so its own sources make no mistake. */
const INSTALLED_HEADERS = ['bpf.h', 'btf.h', 'libbpf.h', 'ctf-api.h', 'zlib.h'];

export function plantsIn(workspace: Workspace): Plant[] {
  const structs = visibleStructs(workspace);
  return [
    ...structs.flatMap((site, round) => [...markedPlants(workspace, site, round), ...localPlants(site)]),
    ...opaquePlants(workspace),
    ...includePlants(workspace),
    ...externPlants(workspace),
  ];
}

/** A new program that includes the header, and a file of the project that is no part of its module, if there is one. */
function clientsOf(workspace: Workspace, header: string, source: string, notReading?: string) {
  const includes = workspace.index
    .blocksIn(source)
    .flatMap((block) => block.includes)
    .sort((a, b) => a.place.line - b.place.line);
  const needed = includes.filter(
    ({ target, isConditional }) => target?.endsWith('.h') && !isConditional && target !== notReading,
  );
  const preamble = `${needed.map(({ target }) => `#include "${target}"`).join('\n')}\nint main(void) { return 0; }`;
  const outsider = outsiderOf(workspace, header, notReading);
  return [
    { path: `${dirname(source)}/planted.c`, preamble },
    ...(outsider ? [{ path: outsider, preamble: '', isSibling: true }] : []),
  ];
}

function markedPlants(workspace: Workspace, { record, source, member, scalar }: Visible, round: number): Plant[] {
  const [S, m, header] = [record.name, member.name, record.place.path];
  const marked = (markers: string[]) => {
    const lines = workspace.sources.textOf(header).split('\n');
    lines[member.place.line - 1] = `${markers[round % markers.length]}\n${lines[member.place.line - 1]}`;
    return { [header]: lines.join('\n') };
  };
  const writes = [
    `void p1(${S} *s) { s->${m} = 1; }`,
    `void p2(void *s) { ((${S} *)s)[1].${m}++; }`,
    `${S} p3 = { .${m} = 1 };`,
    `typedef ${S} *P4; ${scalar} *p4(P4 s) { return &(*s).${m}; }`,
  ];
  const reads = [`size_t p5 = __builtin_offsetof(${S}, ${m});`, `${S} *p6(void); long p7(void) { return p6()->${m}; }`];
  const [program, ...existing] = clientsOf(workspace, header, source);
  return [program, ...(INSTALLED_HEADERS.includes(basename(header)) ? [] : existing)].flatMap((client) => [
    {
      rule: 'private-access',
      ...client,
      spellings: [...writes, ...reads],
      changes: marked(['/*< private >*/', '/** @private */', '// private']),
    },
    { rule: 'readonly-write', ...client, spellings: writes, changes: marked(['/* read-only */', '/** @readonly */']) },
  ]);
}

function localPlants({ record, source, size, member, scalar }: Visible): Plant[] {
  const [S, m, tag] = [record.name, member.name, record.key];
  const preamble = `${ALLOCATORS}
typedef ${S} *Ref; typedef struct { int n; } Plain;
struct outer { char *name; ${S} base; }; struct deep { long n; struct outer outer; };
struct other { float a, b; double c; }; struct tiny { int n; };
struct flexible { ${S} head; int tail[]; }; void take(struct flexible);
#define AS(T, p) ((T *)(void *)(p))
#define POINTER ${S} *
#define TO(T) T *`;
  const spellings = {
    'base-not-first': [
      `void *p1(struct outer *o) { return (${S} *)o; }`,
      `void *p2(Ref s) { return (struct outer *)s; }`,
      `long p3(struct deep d) { return AS(${S}, &d)->${m}; }`,
    ],
    'unrelated-cast': [
      `void *p1(struct other *o) { return (${S} *)o; }`,
      `float p2(Ref s) { return ((struct other *)s)->a; }`,
      `long p3(struct other o) { return AS(${S}, &o)->${m}; }`,
    ],
    'struct-as-array': [
      `long p1(Ref s, int n) { return (&s->${m})[n]; }`,
      `long p2(${S} s) { return *(&s.${m} + 2); }`,
      `void p3(Ref s) { ${scalar} *p = &s->${m}; p[1] = 0; }`,
    ],
    'undersized-object': [
      `Ref p1(void) { return malloc(sizeof(struct tiny)); }`,
      `void p2(Ref *s) { *s = (Ref)calloc(1, ${size - 4}); }`,
      `long p3(void) { long room[2] = {0}; return ((Ref)room)->${m}; }`,
      `struct room { char bytes[${size}]; }; Ref p4(struct room *r) { return AS(${S}, r); }`,
    ],
    'sizeof-pointer': [
      `void p1(void) { ${S} *s = malloc(sizeof s); free(s); }`,
      `Ref p2(int n) { return (Ref)calloc(n, sizeof(Ref)); }`,
      `void p3(Ref s) { memset(s, 0, sizeof(s)); }`,
      `void p4(Ref a, Ref b) { memcpy(a, b, sizeof(${S} *)); }`,
    ],
    'flexible-array-copy': [
      'void p1(struct flexible *a, struct flexible *b) { *a = *b; }',
      'int p2(struct flexible *a) { struct flexible b = a[0]; return b.tail[0]; }',
      'void p3(struct flexible *a) { take(*a); }',
    ],
    'unknown-tag': [
      `struct ${tag.slice(0, 2)}${tag.slice(3)} *p1;`,
      `void p2(struct ${tag}${tag.at(-1)} *s);`,
      'struct Plain *p3;',
      'typedef struct { struct Link *next; } Link;',
      'typedef struct chain { Chain *next; } Chain;',
    ],
    'empty-declaration': [`typedef ${S};`, `typedef struct p2 { ${S} s; };`, `struct { ${S} s; };`, 'typedef Nothing;'],
    redefinition: [`${S} { int n; };`, `typedef struct { ${S} *s; } Ref;`, 'struct tiny { long n; };'],
    'invalid-member': [
      `struct p1 { ${S} *s = 0; };`,
      `struct p2 { int get(${S} *s); };`,
      `struct p3 { int n; char name[]; ${S} s; };`,
    ],
    'pointer-macro': ['POINTER p1, p2;', 'struct p3 { POINTER a, b; };', `void p4(void) { TO(${S}) a, b; }`],
  };
  return Object.entries(spellings).map(([rule, lines]) => ({ rule, path: source, preamble, spellings: lines }));
}

function opaquePlants(workspace: Workspace): Plant[] {
  const all = opaqueStructs(workspace);
  const misuses = spread(all).flatMap(({ record, header }) => {
    const S = record.name;
    const spellings = [
      `void p1(void) { ${S} s; }`,
      `size_t p2 = sizeof(${S});`,
      `void p3(${S} *s) { (void)s->${record.members[0].name}; }`,
      `void *p4(${S} *s) { return s + 1; }`,
      `typedef ${S} P5; struct p5 { P5 s; };`,
      `void p6(${S} *a, ${S} *b) { *a = *b; }`,
    ];
    return clientsOf(workspace, header, record.place.path, record.place.path).flatMap((client) => [
      { rule: 'opaque-misuse', ...client, spellings },
      { rule: 'conflicting-definition', ...client, spellings: [`${S} { int n; };`] },
      { rule: 'conflicting-definition', ...client, spellings: [`typedef ${S} { void *p; } Copy;`] },
    ]);
  });
  const managed = all.filter(({ api }) =>
    api.some(({ name, parameterCount }) => parameterCount === 1 && /free|destroy|delete|close/.test(name)),
  );
  const frees = spread(managed).flatMap(({ record, header }) =>
    clientsOf(workspace, header, record.place.path, record.place.path).map((client) => ({
      rule: 'foreign-allocation',
      ...client,
      preamble: `${client.preamble}\n${ALLOCATORS}`,
      spellings: [`void p1(${record.name} *s) { free(s); }`, `void p2(${record.name} **all) { free((void *)all[0]); }`],
    })),
  );
  return [...misuses, ...frees, ...spread(modulesIn(workspace)).flatMap((module) => headPlants(workspace, module))];
}

/** Each `.c` file that implements a header of its own name. */
function modulesIn(workspace: Workspace) {
  const { index } = workspace;
  const sources = index.unitPaths.filter((path) => path.endsWith('.c') && workspace.isOwnFile(path)).sort();
  const pairs = sources.map((source) => ({ source, header: source.replace(/c$/, 'h') }));
  return pairs.filter(
    ({ source, header }) => index.reads(source, header) && index.find(FUNCTIONS_BY_FILE, header).length > 0,
  );
}

function headPlants(workspace: Workspace, { source, header }: { source: string; header: string }): Plant[] {
  const extended = (path: string, text: string) => ({ [path]: `${workspace.sources.textOf(path)}\n${text}\n` });
  const changes = {
    ...extended(
      header,
      '#ifndef HEAD\n#define HEAD\nstruct head { int n; };\nstruct head *head_new(void);\nvoid head_use(struct head *);\n#endif',
    ),
    ...extended(
      source,
      'struct whole { struct head head; long more; };\nvoid head_use(struct head *h) { ((struct whole *)h)->more = 0; }',
    ),
  };
  const spellings = [
    'void p1(void) { struct head h; head_use(&h); }',
    'static struct head p2[2];',
    'void p3(void) { head_use(malloc(sizeof(struct head))); }',
  ];
  return clientsOf(workspace, header, source).map((client) => ({
    rule: 'foreign-allocation',
    ...client,
    preamble: `${client.preamble}\n${ALLOCATORS}`,
    spellings,
    changes,
  }));
}

function includePlants(workspace: Workspace): Plant[] {
  return spread(modulesIn(workspace)).flatMap(({ source, header }, round) => {
    const secret = source.replace(/\.c$/, ['_private.h', '-impl.h', '_p.h'][round]);
    const changes = {
      [secret]: 'struct secret { int n; };\n',
      [source]: `${workspace.sources.textOf(source)}\n#include "${basename(secret)}"\n`,
    };
    return clientsOf(workspace, header, source).flatMap((client) => [
      { rule: 'private-include', ...client, spellings: [`#include "${secret}"`], changes },
      { rule: 'private-include', ...client, spellings: [`#include "${source}"`] },
    ]);
  });
}

function externPlants(workspace: Workspace): Plant[] {
  const isDefined = ({ isDefinition, name }: { isDefinition: boolean; name: string }) =>
    isDefinition && name !== 'main';
  const objects = spread(ownFacts(workspace, 'objects').filter(isDefined));
  const functions = spread(ownFacts(workspace, 'functions').filter((fact) => isDefined(fact) && !fact.isStatic));
  const wrong = [
    ...objects.flatMap(({ name, place, shape }) =>
      [
        `extern ${shape.startsWith('[') ? `char *${name}` : `char ${name}[]`};`,
        `void p1(void) { extern float ${name}; }`,
      ].map((line) => ({ place, line })),
    ),
    ...functions.map(({ name, place }) => ({ place, line: `float ${name}(float);` })),
  ];
  return wrong.map(({ place, line }) => ({
    rule: 'extern-mismatch',
    path: `${dirname(place.path)}/planted.c`,
    spellings: [line],
  }));
}
