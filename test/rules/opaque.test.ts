import { ruleTests } from './harness';

const API = 'struct door *door_create(void);\nvoid door_destroy(struct door *door);\n';
const exposed = (main: string, header = `struct «door» { int width; };\n${API}`) =>
  `//- door.h\n${header}\n//- door.c\n#include "door.h"\nvoid door_destroy(struct door *door) { door->width = 0; }\n//- main.c\n#include "door.h"\n${main}`;
const needed = (main: string, header?: string) => exposed(main, header).replace(/[«»]/g, '');

ruleTests('exposed-struct', {
  fires: {
    'clients that hold pointers': {
      code: exposed('void f(void) { door_destroy(door_create()); }'),
      fixes: ['Move `struct door` to door.c'],
    },
    'another record with the same member': exposed(
      'struct gap { int width; }; int f(struct gap *gap) { return gap->width; }',
    ),
    'a tagless typedef':
      '//- door.h\ntypedef struct { int width; } «Door»;\nint door_open(Door **out);\nint door_width(Door *);\n//- door.c\n#include "door.h"\nint door_width(Door *d) { return d->width; }',
    'an implementation of another name': exposed('').replace('//- door.c', '//- src/impl.c'),
    'a header with no functions over it': exposed('', 'struct «door» { int width; };\nvoid door_tick(void);'),
  },
  quiet: {
    'a client that reads a member': needed('int f(struct door *door) { return door->width; }'),
    'a client that takes its size': needed('int size = sizeof(struct door);'),
    'a client that embeds it': needed('struct room { struct door door; };'),
    'a client that steps a pointer': needed('struct door *f(struct door *door) { return door + 1; }'),
    'an inline function': needed(
      '',
      `struct door { int width; };\n${API}static inline int w(struct door *d) { return d->width; }`,
    ),
    'a macro that reaches in': needed('', `struct door { int width; };\n${API}#define WIDTH(d) ((d)->width)`),
    'inactive code': needed('#ifdef DEBUG\nint f(struct door *door) { return door->width; }\n#endif'),
    'inactive code in a header that is included twice': needed(
      '#include "log.h"\n#include "log.h"\n//- log.h\n#ifndef LOG_H\n#define LOG_H\n#ifdef DEBUG\nstatic int f(struct door *door) { return door->width; }\n#endif\n#endif',
    ),
    'a C++ client': needed('//- view.cpp\n#include "door.h"\nint f(door *d) { return d->width; }'),
    'an API that only takes one': needed('', 'struct door { int width; };\nvoid door_destroy(struct door *door);'),
    "a callback's argument": needed(
      '',
      'struct door { int width; };\nvoid door_watch(void (*seen)(void));\ntypedef void Seen(struct door *);',
    ),
    'a global': needed('', 'struct door { int width; };\nextern struct door *front;\nvoid door_tick(void);'),
    "a constructor that takes the caller's memory": needed(
      '',
      `struct door { int width; };\n${API}struct door *door_create_static(struct door *room);`,
    ),
    'a packed layout': needed('', `struct __attribute__((packed)) door { int width; };\n${API}`),
    registers: needed('', `struct door { volatile int width; };\n${API}`),
    'a private header': needed('').replaceAll('door.h', 'door_private.h'),
    publicHeaders: { code: needed(''), settings: { publicHeaders: ['door.h'] } },
    'half-typed code that may need it': {
      code: needed('int f(struct door *door) { return door->width +'),
      compiles: false,
    },
    'a client with a missing header': {
      code: needed('#include "gone.h"\nint f(void) { return gone()->width; }'),
      compiles: false,
    },
  },
});

const hidden = `
  //- door.h
  typedef struct door Door;
  Door *door_create(void);
  void door_destroy(Door *door);
  int door_get_width(const Door *door);
  //- door.c
  #include <stdlib.h>
  #include "door.h"
  struct door { int width; char *name; };
  Door *door_create(void) { return calloc(1, sizeof(Door)); }
  int door_get_width(const Door *door) { return door->width; }
  void door_destroy(Door *door) { free(door->name); free(door); }`;
const fan = (offered: string, body = 'struct fan { int speed; };') =>
  `\n//- fan.h\ntypedef struct fan Fan;\nint fan_speed(Fan *fan);\n${offered}\n//- fan.c\n#include "fan.h"\n${body}\nint fan_speed(Fan *fan) { return fan->speed; }`;
const prelude = '#include <stdlib.h>\n#include "door.h"';

ruleTests('opaque-misuse', {
  shared: hidden,
  prelude,
  isError: true,
  fires: {
    'a variable, once': {
      code: 'void f(void) { Door «door»; door_destroy(&door); }',
      message:
        "is hidden in door.c, so this code can't declare a variable of it; hold a pointer and get one from `door_create()`",
      fixed: 'Door *door = door_create(); if (!door) abort(); door_destroy(door);',
    },
    'a global and an array': 'Door «front»; Door «all»[2];',
    'a member': { code: 'struct room { Door «door»; };', fixed: 'Door *door;' },
    'a parameter and a result': 'void f(Door «door») {}\nDoor «g»(void) { for (;;); }',
    'an allocation': {
      code: 'Door *f(void) { return (Door *)malloc(«sizeof(Door)»); }',
      fixed: 'return door_create();',
    },
    'a member with a getter': {
      code: 'int f(Door *door) { return door->«width»; }',
      fixes: ['Use accessor `door_get_width()`'],
    },
    'a member without one': {
      code: 'char *f(Door *door) { return door->«name»; }',
      fixes: ['Add accessor for `name`'],
    },
    'a copy': 'void f(Door *a, Door *b) { «*a» = *b; }',
    arithmetic: 'Door *f(Door *door) { «door++»; return «door + 1»; }',
    "a client's macro, once": '#define WIDTH(d) (d)->«width»\nint f(Door *a, Door *b) { return WIDTH(a) + WIDTH(b); }',
    'a body in a header that is not included': {
      code: 'struct key;\nint f(struct key *key) { return key->«bits»; }\n//- key.h\nstruct key { int bits; };\n//- key.c\n#include "key.h"',
      fixed: '#include "door.h"\n#include "key.h"',
    },
    'a body in a private header': {
      code: 'int f(Door *d) { return d->«width»; }\n//- door_priv.h\n#include "door.h"\nstruct door { int width; };\n//- door.c\n#include "door_priv.h"',
      message: 'hidden in door_priv.h',
    },
    'a body that comes later': {
      code: 'struct a { struct b «inner»; };\nstruct b { int n; };',
      message: 'comes later',
    },
    'a struct that holds itself': { code: 'struct node { struct node «next»; };', fixed: 'struct node *next' },
    'a body that exists nowhere': 'struct ghost;\nint size = «sizeof(struct ghost)»;',
    'a hidden body, with an unrelated header missing': {
      code: '#include "gone.h"\nint f(Door *door) { return door->«width»; }',
    },
    'a variable with many ways out': {
      code: `
        static int width(int n) {
            for (; n < 9; n++) {
                Door «door»;
                if (n == 1) continue;
                if (n == 2) return door_get_width(&door);
                if (n == 3) goto out;
                if (n == 4) break;
            }
        out:
            return 0;
        }
        int main(void) { return width(0) + width(3) + width(4); }`,
      runs: true,
    },
    'a variable that a jump passes': {
      code: 'void f(int n) { if (n) goto end; Door «door»; end: door_destroy(&door); }',
      fixes: [],
    },
    'an allocation that is freed': {
      code: 'int main(void) { Door *door = malloc(«sizeof *door»); free(door); }',
      fixed: 'door_create(); door_destroy(door);',
      runs: true,
    },
    'a variable whose constructor needs arguments': {
      code: `#include "fan.h"\nint f(void) { Fan «fan»; return fan_speed(&fan); }${fan('Fan *fan_new(int speed);')}`,
      message: '`fan_new()`',
      fixes: [],
    },
    'a member that is used as an object': {
      code: 'struct room { Door «door»; };\nint f(struct room *room) { return door_get_width(&room->door); }',
      fixes: [],
    },
    'a body in a header that only the owner includes': {
      code: `#include "fan.h"\nint main(void) { Fan «fan»; return fan_speed(&fan); }${fan('', '#include "state.h"')}\n//- state.h\nstruct fan { int speed; };`,
      fixes: ['Add a constructor and destructor for `struct fan`'],
      runs: true,
    },
    'an owner that omits its header': {
      code: '#include "fan.h"\nFan *f(void) { return malloc(«sizeof(Fan)»); }\n//- fan.h\ntypedef struct fan Fan;\n//- fan.c\nstruct fan { int speed; };',
      message: 'fan.c, which does not include its own header fan.h',
    },
    'a prototype that returns it by value': {
      code: `#include "fan.h"\nvoid f(void) { «fan_copy(0)»; }${fan('Fan «fan_copy»(Fan *fan);')}`,
      fixes: [
        'Move the body of `struct fan` to fan.h',
        'Give `struct fan` opaque storage, so that callers can allocate it',
      ],
    },
  },
  quiet: {
    'a prototype by value that no client calls': `#include "fan.h"${fan('Fan fan_copy(Fan *fan);')}`,
    'a prototype by value, with the body in a header':
      '#include "key.h"\n#include "body.h"\nvoid f(void) { key_make(); }\n//- key.h\nstruct key;\nstruct key key_make(void);\n//- body.h\nstruct key { int bits; };',
    "a source's own tag of the same name":
      'struct fan { int n; } it;\n//- fan.h\nstruct fan;\n//- fan.c\nstruct fan { long n; };',
    "the owner's own variable": `${fan('')}\nint f(void) { Fan fan = {0}; return fan_speed(&fan); }`,
    'a pointer in an array': 'int f(void) { Door *all[2] = {0}; return sizeof all; }',
    'a function pointer by value': 'struct hooks { Door (*make)(void); };',
    'a cast to void': 'void f(Door *door) { (void)door; }',
    pointers: 'Door *all[2]; Door **f(void) { return all + 1; }',
    'the size of a pointer': 'int size = sizeof(Door *) + sizeof(door_create());',
    'an extern object and its address': 'extern Door front; Door *f(void) { return &front; }',
    'a prototype': 'Door copy(Door door);',
    'a function pointer': 'typedef Door (*maker)(Door);',
    '&*p': 'Door *f(Door *door) { return &*door; }',
    typeof: 'void f(Door *door) { __typeof__(*door) *other = door; door_destroy(other); }',
    'a tentative definition': 'struct late early; struct late { int n; };',
    'a body in an inner scope': 'int f(void) { struct door { int n; } door = {0}; return door.n; }',
    'comparisons and casts': 'int f(Door *a, Door *b) { return a == b || a < b || (char *)a + 1 == (char *)b; }',
    'a pointer to itself': 'struct node { struct node *next; struct node *(*all)[2]; };',
    'a missing header': {
      code: '#include "key.h"\nstruct key;\nint f(struct key *key) { return key->bits; }',
      compiles: false,
    },
    'a missing header beside a known body': {
      code: '#include "all.h"\nint f(struct key *key) { return key->bits; }\n//- key.h\nstruct key { int bits; };',
      compiles: false,
    },
    'a header that relies on its includer':
      '#include "key.h"\n#include "use.h"\n//- key.h\nstruct key { int bits; };\n//- use.h\nstatic inline int f(struct key *key) { return key->bits; }',
    'a half-typed body': {
      code: 'struct key { int bits; int\nint f(struct key *key) { return key->bits; }',
      compiles: false,
    },
    'a half-typed declaration': { code: 'Door door_\n', compiles: false },
    'a system struct without a compiler': '#include <sys/stat.h>\nint f(void) { struct stat s; return s.st_mode; }',
  },
});

const head = `
  //- pipe.h
  struct pipe { int fd; };
  struct pipe *pipe_create(void);
  void pipe_close(struct pipe *pipe);
  //- pipe.c
  #include <stdlib.h>
  #include "pipe.h"
  struct full_pipe { struct pipe head; char *buffer; };
  struct pipe *pipe_create(void) { struct full_pipe *p = calloc(1, sizeof *p); return &p->head; }
  void pipe_close(struct pipe *pipe) { struct full_pipe *p = (struct full_pipe *)pipe; free(p->buffer); free(p); }`;

const PEEK =
  'struct «mine» { struct pipe head; char *buffer; };\nchar *peek(struct pipe *p) { return ((struct mine *)p)->buffer; }';

ruleTests('foreign-allocation', {
  shared: hidden + head,
  prelude: `${prelude}\n#include "pipe.h"`,
  fires: {
    'a variable': {
      code: 'void f(void) { struct pipe «p»; p.fd = 1; pipe_close(&p); }',
      fixed: 'struct pipe *p = pipe_create(); if (!p) abort(); p->fd = 1; pipe_close(p);',
    },
    'a static array': 'static struct pipe «all»[2] = {{0}};',
    'an allocation': {
      code: 'void f(void) { struct pipe *p = «malloc(sizeof *p)»; pipe_close(p); }',
      fixed: '*p = pipe_create();',
    },
    'free on an opaque object': {
      code: 'void f(void) { Door *door = door_create(); «free»(door); }',
      fixed: 'door_destroy(door); }',
    },
    'a head that the owner repeats':
      'struct pipe «p»;\n//- pipe.c\n#include "pipe.h"\nstruct full { int fd; long more; };\nvoid pipe_close(struct pipe *p) { ((struct full *)p)->more = 0; }',
    'free on a head': 'void f(void) { «free»(pipe_create()); }',
    'a variable that is never released': {
      code: 'int main(void) { struct pipe «p»; p.fd = 0; return p.fd; }',
      runs: true,
    },
    'a head whose constructor takes a parent':
      'struct pipe «p»;\n//- pipe.h\nstruct pipe { int fd; };\nstruct pipe *ramo(struct pipe *pai);\n//- pipe.c\n#include <stdlib.h>\n#include "pipe.h"\nstruct full { struct pipe head; struct full *up; };\nstruct pipe *ramo(struct pipe *pai) { struct full *p = malloc(sizeof *p); p->up = (void *)pai; return &p->head; }',
    'a head that the owner widens without a cast':
      'struct pipe «p»;\n//- pipe.c\n#include "pipe.h"\nstruct full { struct pipe head; long more; };\nvoid pipe_close(struct pipe *p) { void *any = p; struct full *all = any; all->more = 0; }',
    "a head beside a client's copy": `struct pipe «p»;\n//- peek.c\n#include "pipe.h"\n${PEEK.replace(/[«»]/g, '')}`,
  },
  quiet: {
    'a head whose only source is a getter':
      'struct pipe p;\n//- pipe.h\nstruct pipe { int fd; };\nstruct pipe *next(struct pipe *p);\n//- pipe.c\n#include "pipe.h"\nstruct full { struct pipe head; struct pipe *after; };\nstruct pipe *next(struct pipe *p) { return ((struct full *)p)->after; }',
    "the destructor's own file":
      '//- door_destroy.c\n#include <stdlib.h>\n#include "door.h"\nvoid door_destroy(Door *door) { free(door); }\n//- door.c\n#include <stdlib.h>\n#include "door.h"\nstruct door { int width; };\nDoor *door_create(void) { return calloc(1, sizeof(Door)); }',
    'the constructor and destructor': 'void f(void) { pipe_close(pipe_create()); door_destroy(door_create()); }',
    'a copy': 'int f(struct pipe *p) { struct pipe seen = *p; return seen.fd; }',
    'a head that is only lent':
      'struct pipe plain;\n//- pipe.h\nstruct pipe { int fd; };\nconst struct pipe *pipe_at(int n);\n//- pipe.c\n#include "pipe.h"\nstruct full { struct pipe head; long more; };\nlong more(struct pipe *p) { return ((struct full *)p)->more; }',
    'a head that the owner declares too':
      'struct pipe plain;\n//- pipe.c\n#include "pipe.h"\nstruct full { struct pipe head; long more; };\nstruct pipe key;\nlong more(struct pipe *p) { return ((struct full *)p)->more; }',
    'a base that clients embed': 'struct my_pipe { struct pipe base; int n; }; struct pipe plain;',
    'memory that the client brought':
      'size_t door_size(void); static Door *it; void f(void) { it = malloc(door_size()); } void g(void) { free(it); }',
    'an array of pointers': 'void f(void) { Door **all = malloc(2 * sizeof *all); free(all); }',
    'a destructor that only frees':
      'void f(void) { free(dot_new()); }\n//- pipe.h\nstruct dot { int x; };\nstruct dot *dot_new(void);\nvoid dot_free(struct dot *);\n//- pipe.c\n#include <stdlib.h>\n#include "pipe.h"\nvoid dot_free(struct dot *d) { free(d); }',
  },
});

ruleTests('conflicting-definition', {
  shared: hidden + head,
  prelude,
  fires: {
    'a copy in a client': 'struct «door» { int width; };',
    "a copy in a client's header": '#include "peek.h"\n//- peek.h\nstruct «door» { int width; char *name; };',
    'a copy of the struct behind a head': `#include "pipe.h"\n${PEEK}`,
    'a copy under another tag':
      'struct «peek» { int width; };\nint f(Door *door) { return ((struct peek *)door)->width; }',
  },
  quiet: {
    'a derived struct that looks the same': `#include "pipe.h"\n${PEEK.replace(/[«»]/g, '')}\nstruct mine one;`,
    'a cast to a base': 'struct object { int refs; };\nint f(Door *door) { return ((struct object *)door)->refs; }',
    'a dummy body for old compilers': 'struct door { int dummy; };',
    'a platform whose source is switched off':
      '//- psp/body.h\n#include "../door.h"\nstruct door { char c; };\n//- psp/door.c\n#ifdef PSP\n#include "body.h"\n#endif\n//- psp/use.c\n#include "body.h"',
    'an unrelated file-local tag': '//- car.c\nstruct door { float angle; };',
    'a per-platform alternative':
      '//- door_win.c\n#include "door.h"\nstruct door { void *handle; };\nvoid door_destroy(Door *door) { door->handle = 0; }',
    'a type left to users':
      '//- app.h\nstruct app;\nvoid run(struct app *);\n//- a.c\n#include "app.h"\nstruct app { int a; };\n//- b.c\n#include "app.h"\nstruct app { char b; };',
  },
});

const lifecycle = (header: string, source = '') =>
  `//- door.h\n${header}\nint door_width(struct door *door);\n//- door.c\n#include <stdlib.h>\n#include "door.h"\nstruct door { int width; };\n${source}`;

ruleTests('missing-lifecycle', {
  fires: {
    'no way to get one': { code: lifecycle('struct «door»;'), message: 'no function gives' },
    'only an init function': lifecycle('typedef struct door «Door»;\nvoid door_init(Door *door);'),
    'no way to free one': {
      code: lifecycle(
        'struct «door»;\nstruct door *door_new(void);',
        'struct door *door_new(void) { return malloc(sizeof(struct door)); }',
      ),
      message: 'no function frees',
    },
    'a prototype by value': {
      code: lifecycle('struct door;\nstruct door «door_make»(void);'),
      message: 'no client can call',
    },
  },
  quiet: {
    'one that starts with a base':
      '//- door.h\nstruct door;\nint door_width(struct door *door);\n//- door.c\n#include "door.h"\nstruct object { int refs; };\nstruct door { struct object base; int width; };',
    'one that is handed out as a void pointer': lifecycle(
      'struct door;\nvoid *door_start(void);',
      'void *door_start(void) { struct door *door = malloc(sizeof *door); return door; }',
    ),
    'a context that the owner keeps on its stack': lifecycle(
      'struct door;',
      'int run(void) { struct door door = {1}; return door_width(&door); }',
    ),
    'a destructor that returns a null pointer to it': lifecycle(
      'struct door *door_new(void);\nstruct door *door_destroy(struct door *door);',
      'void give_back(void *);\nstruct door *door_new(void) { return malloc(sizeof(struct door)); }\nstruct door *door_destroy(struct door *door) { give_back(door); return 0; }',
    ),
    'a release that also takes an allocator': lifecycle(
      'struct door *door_new(void);\nvoid door_hang_up(struct door *door);',
      'void pool_free(void *, int);\nstruct door *door_new(void) { return malloc(sizeof(struct door)); }\nvoid door_hang_up(struct door *door) { pool_free(door, 0); }',
    ),
    'a singleton': lifecycle(
      'struct door;\nstruct door *door_get(void);',
      'struct door *door_get(void) { static struct door *it; if (!it) it = malloc(sizeof *it); return it; }',
    ),
    'a pool': lifecycle(
      'struct door;\nstruct door *door_take(int n);',
      'static struct door pool[4];\nstruct door *door_take(int n) { return &pool[n]; }',
    ),
    'a handle lent to callbacks': lifecycle('struct door;\nvoid each_door(void (*visit)(struct door *));'),
    'a side argument':
      '//- warn.h\nstruct args;\nvoid warn(int line, struct args *args);\n//- warn.c\n#include "warn.h"\nstruct args { int n; };\nvoid warn(int line, struct args *args) { args->n = line; }',
    'a destructor that clears the pointer': lifecycle(
      'struct door;\nstruct door *door_new(void);\nvoid door_kill(struct door **);',
      'struct door *door_new(void) { return malloc(sizeof(struct door)); }',
    ),
    'a user that sees the body and declares one':
      '//- scan.h\nstruct scan;\nvoid scan_run(struct scan *);\n//- internal.h\nstruct scan { int n; };\n//- scan.c\n#include "scan.h"\n#include "internal.h"\nvoid scan_run(struct scan *s) { s->n = 0; }\n//- user.c\n#include "scan.h"\n#include "internal.h"\nvoid f(void) { struct scan s; scan_run(&s); }',
    'a global': lifecycle('struct door;\nextern struct door *const front;'),
    'an out-parameter and a destructor': lifecycle(
      'struct door;\nint door_new(struct door **out);\nvoid door_done(struct door *);',
      'int door_new(struct door **out) { return !(*out = malloc(sizeof **out)); }\nvoid door_done(struct door *d) { free(d); }',
    ),
  },
});

const USES = 'Door door_open(void);\nvoid door_close(Door door);\n';

ruleTests('void-handle', {
  fires: {
    'a void pointer': {
      code: `//- door.h\ntypedef void *«Door»;\n${USES}//- door.c\n#include "door.h"\nstruct state { int n; };\nvoid door_close(Door door) { struct state *s = door; s->n = 0; }`,
      fixed: 'typedef struct state *Door;',
    },
    'void itself': {
      code: '//- door.h\ntypedef void «door_t»;\nint door_open(door_t **out);\nvoid door_close(door_t *door);',
      fixed: 'typedef struct door_s door_t;',
    },
    'a handle with "buffer" in its name':
      '//- ring.h\ntypedef void *«ring_buffer_handle_t»;\nring_buffer_handle_t ring_new(void);\nvoid ring_free(ring_buffer_handle_t ring);',
  },
  quiet: {
    "a library's name for void": '//- gl.h\ntypedef void GLvoid;\nGLvoid *gl_map(void);\nvoid gl_unmap(GLvoid *data);',
    'callback data':
      '//- door.h\ntypedef void *door_context;\nvoid door_watch(void (*callback)(door_context), door_context context);',
    'a context that is handed back':
      '//- door.h\ntypedef void *door_ctx;\ndoor_ctx door_get_ctx(void);\nvoid door_set_ctx(door_ctx ctx);',
    'a generic alias': '//- list.h\ntypedef void *gpointer;\ngpointer list_pop(void);\nvoid list_push(gpointer item);',
    'a function type': '//- door.h\ntypedef void handler(int);\nhandler *swap(void);\nvoid set(handler *next);',
  },
});
