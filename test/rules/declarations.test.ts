import { ruleTests } from './harness';

ruleTests('unknown-tag', {
  prelude: 'struct window { int width; }; typedef struct { int x; } Point; typedef struct door_s { int n; } Door;',
  fires: {
    'a missing letter': { code: 'struct «windw» *w;', fixed: 'struct window *w' },
    'a forward declaration': '//- door.h\nstruct «dorr»;\n//- door.c\n#include "door.h"\nstruct door { int n; };',
    'swapped letters': 'void f(struct «widnow» *w);',
    'the wrong case, in a typedef': 'typedef struct «Window» window_t;',
    'a typedef name as a tag': { code: 'struct «Point» *p; struct «Door» *d;', fixed: '\nPoint *p' },
    'a tagless list node': { code: 'typedef struct { struct «Node» *next; } Node;', fixed: 'typedef struct Node {' },
    'a typedef inside itself': {
      code: 'typedef struct { «Node» *next; } Node;',
      compiles: false,
      fixed: 'typedef struct Node { struct Node *next; }',
    },
    'a typedef inside its tagged self': {
      code: 'typedef struct node { «Node» *next; } Node;',
      compiles: false,
      fixed: 'struct node *next',
    },
  },
  quiet: {
    'a handle that is never defined': 'typedef struct session *Session; struct session *open_session(void);',
    'a handle beside a similar struct': 'struct windows; struct windows *all(void);',
    'a typedef of its own tag': 'typedef struct Widow Widow; struct Widow *w;',
    'a tag in another file': 'struct widow *w;\n//- widow.c\nstruct widow { int n; };',
    'a handle that a whole API uses':
      'struct widow *open_it(void); int a(struct widow *), b(struct widow *), c(struct widow *), d(struct widow *);',
    'a numbered sibling': 'struct window2 *w;',
    'a system tag': '#include <time.h>\nstruct timespecs { int n; }; struct timespec *t;',
    'an inactive definition': '#ifdef X\nstruct widow { int n; };\n#endif\nstruct widow *w;',
    'a missing header': { code: '#include "gone.h"\nstruct widow *w;', compiles: false },
    'an earlier typedef': 'typedef struct node Node; typedef struct node { Node *next; } Node;',
  },
});

ruleTests('empty-declaration', {
  fires: {
    'a typedef with no name': '«typedef» struct door { int n; };\n«typedef» enum { A };\n«typedef» struct gate;',
    'a typedef with no type': { code: '«typedef» Door;', message: 'no type' },
    'a pointer typedef with no type': { code: '«typedef» *Door;', message: 'no type' },
    'a tagless struct': '«struct» { int n; };\nvoid f(void) { «union» { int n; }; }',
  },
  quiet: {
    'a stand-in for a keyword': { code: 'typedef unsigned char _Bool;', compiles: false },
    'anonymous members': 'struct a { struct { int n; }; union { int m; }; };',
    'tags and enums': 'struct a; struct b { int n; }; enum { A };',
    'a variable': 'struct { int n; } it; typedef unsigned count;',
    'a half-typed typedef': { code: 'typedef struct { int n; }', compiles: false },
    'a header that relies on an earlier one': { code: 'typedef status (CALL handler)(int a, int b);', compiles: false },
    'a macro from a missing header': {
      code: '#include "gone.h"\ntypedef LIST_HEAD(a, b) list;\ntypedef DECLARE_IT;',
      compiles: false,
    },
  },
});

ruleTests('pointer-macro', {
  prelude: '#define P int * /* a pointer */',
  fires: {
    variables: { code: 'P a, «b»;', fixed: 'typedef int *P; /* a pointer */' },
    members: 'struct s { P a, «b»; };',
    'a macro with a parameter': { code: '#define PTR(t) t *\nvoid f(void) { PTR(char) a = 0, «b»; }', fixes: [] },
  },
  quiet: {
    'one name': 'P a; void f(P b, P c);',
    'a star of its own': 'P a, *b;',
    'a star in the source': '#define T int\nT *a, b;',
    'a macro that declares both': '#define BOTH(a, b) int *a, b\nBOTH(p, n);',
  },
});

ruleTests('const-pointer-typedef', {
  prelude: 'typedef struct door { int n; } *Door;',
  fires: {
    'a reader and its prototype': {
      code: 'int f(«const Door» door);\nint f(«const Door» door) { return door->n; }',
      fixed: 'int f(const struct door *door) {',
    },
    'a writer': { code: 'void f(«const Door» door) { door->n = 1; }', fixes: [] },
    'a variable': 'int f(Door a) { «Door const» b = a; return b->n; }',
  },
  quiet: {
    'a pointer to const': 'typedef const struct door *View; int f(const View view);',
    'a function pointer': 'typedef void (*Action)(void); void f(const Action action);',
    'no pointer': 'typedef struct door Plain; int f(const Plain *door, const Plain copy);',
  },
});

const client = (header: string, main: string) => `//- door.h\n${header}\n//- main.c\n#include "door.h"\n${main}`;

ruleTests('pointer-typedef', {
  fires: {
    'a member': client('typedef struct door { int n; } *«Door»;', 'int f(Door d) { return d->n; }'),
    'a scalar': client('typedef int *«Counts»;', 'int f(Counts c) { return c[1]; }'),
  },
  quiet: {
    'an opaque handle': client('typedef struct door *Door;', 'Door f(Door d) { return d; }'),
    'the owner': client(
      'typedef struct door { int n; } *Door;',
      '//- door.c\n#include "door.h"\nint f(Door d) { return d->n; }',
    ),
    'an implementation of another name': client(
      'typedef int *Counts;\nint first(Counts c);',
      '//- impl.c\n#include "door.h"\nint first(Counts c) { return *c; }',
    ),
    'a function pointer': client('typedef void (*Action)(void);', 'void f(Action a) { (*a)(); }'),
  },
});

ruleTests('enum-range', {
  prelude: 'typedef enum { RED, GREEN, BLUE } Colour; void paint(Colour c);',
  fires: {
    assignment: { code: 'void f(Colour c) { c = «3»; }', message: 'of `Colour` has the value 3' },
    'an argument': '#define NONE (-1)\nvoid f(void) { paint(«NONE»); }',
    "another enum's constant": 'enum { LARGE = 9 }; struct s { Colour c; } s = { «LARGE» };',
  },
  quiet: {
    'enumerators and their values': 'void f(int n) { paint(BLUE); paint(1); paint(n); }',
    'flag sets':
      'enum mode { R = 1, W = 2, X = 4 }; enum mode a = 7, b = R | W; enum bits { A = 1 << 0, B = 1 << 1 } c = 3;',
    'a cast': 'Colour c = (Colour)9;',
    'a test': '//- tests/a.c\nenum side { LEFT } wrong = 9;',
  },
});

ruleTests('cxx-keyword', {
  fires: { members: client('struct a { int «class»; struct { void *«private»; } b; };', '') },
  quiet: { 'a .c file': 'struct a { int new; };', 'similar names': client('struct a { int klass, new_size; };', '') },
});

ruleTests('method-pointer', {
  prelude: 'static void a(void) {} static void b(void) {}',
  fires: {
    'one function':
      'struct s { void (*«run»)(void); } one = { a }, none = { 0 };\nvoid f(struct s *s) { s->run = &a; }',
  },
  quiet: {
    'two functions': 'struct s { void (*run)(void); } one = { a }, two = { .run = b };',
    'a parameter': 'struct s { void (*run)(void); } one = { a };\nvoid f(struct s *s, void (*g)(void)) { s->run = g; }',
  },
});

ruleTests('reserved-name', {
  fires: { 'typedefs and tags': 'typedef int «count_t», «__count»; struct «_Door» { int n; };' },
  quiet: { 'other names': '#include <stdint.h>\nstruct _door { uint8_t n_t; }; typedef int Count;' },
});

const STYLES =
  '//- door.h\ntypedef struct door A;\nstruct key;\ntypedef struct point { int x; } B;\nstruct size { int w; };\nstruct key *next(void);';
const styled = (typedefStyle: 'always' | 'never' | 'opaque', marks: RegExp) => ({
  code: STYLES.replace(marks, '«$&»'),
  settings: { typedefStyle },
});

ruleTests('typedef-style', {
  fires: {
    always: styled('always', /size/g),
    never: styled('never', /[AB]/g),
    opaque: styled('opaque', /key(?=;)|B/g),
  },
  quiet: {
    always: { code: 'typedef struct { int x; } Point;', settings: { typedefStyle: 'always' } },
    never: { code: 'struct point { int x; }; typedef int count;', settings: { typedefStyle: 'never' } },
    opaque: '//- door.h\ntypedef struct door Door;\nstruct point { int x; };',
  },
});
