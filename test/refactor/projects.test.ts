import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { planRefactor } from '../../server/src/refactor/refactor';
import { ROOT, workspaceOf } from '../support/workspace';
import { tempTree } from '../support/temp-tree';
import { applied, boxProject, c, refactored, refusal } from './harness';

test('a list behind a pointer typedef, with accessors that check for null, tabs and an export macro', async () => {
  const project = {
    'list.h': c`
      #pragma once
      #include <stddef.h>
      #define LIST_API __attribute__((visibility("default")))

      typedef struct {
      ${'\t'}char *m_title;
      ${'\t'}char m_code[4];
      ${'\t'}size_t m_length;
      ${'\t'}void *m_next;
      } List, *ListRef;

      #define LIST_NEXT(l) ((ListRef)(l)->m_next)
      static inline int ListIsLast(ListRef l) { return !LIST_NEXT(l); }

      LIST_API ListRef ListNew(char *title);
      LIST_API const char *ListTitle(ListRef l);
      LIST_API const char *ListCode(ListRef l);
      LIST_API size_t ListLength(ListRef l);`,
    'list.c': c`
      #include <assert.h>
      #include <stdlib.h>
      #include "list.h"

      ListRef ListNew(char *title) {
      ${'\t'}ListRef l = calloc(1, sizeof(List));
      ${'\t'}l->m_title = title;
      ${'\t'}return l;
      }
      const char *ListTitle(ListRef l) { return l ? l->m_title : NULL; }
      const char *ListCode(ListRef l) { assert(l != NULL); return l->m_code; }
      size_t ListLength(ListRef l) { if (!l) return 0; return l->m_length; }`,
    'main.c': c`
      #include <stdio.h>
      #include <stdlib.h>
      #include "list.h"

      static size_t length_of(const List *list) { return list->m_length; }

      int main(void) {
        char title[] = "first";
        ListRef l = ListNew(title);
        l->m_title[0] = 'F';
        l->m_length += 2;
        printf("%s %s %zu %d\n", l->m_title, l->m_code, length_of(l), ListIsLast(l));
        free(l);
      }`,
  };
  const { files } = await refactored(project, 'hide ListRef');
  expect(files['main.c']).toContain('ListSetLength(l, ListLength(l) + 2);');
  expect(files['main.c']).toContain('ListTitle(l), ListCode(l)');
  expect(files['list.h']).toContain('LIST_API void ListSetLength(ListRef l, size_t length);');
  expect(files['list.c']).toContain('void ListSetLength(ListRef l, size_t length) {\n\tl->m_length = length;\n}');
});

const person = {
  'person.h': c`
    struct person {
        char name[8];
        size_t age;
    };

    #define PERSON_INIT { "nobody", 1 }`,
  'main.c': c`
    #include <stdio.h>
    #include "person.h"

    int main(void)
    {
        struct person ann = { "Ann", 30 }, other = PERSON_INIT;
        other.age += ann.age;
        if (other.age < 5)
            return 1;
        printf("%s %s %zu\n", ann.name, other.name, other.age);
        return ann.age != 30;
    }`,
};

test('a header that has no .c file, and leaves its includes to its users', async () => {
  expect((await refactored(person, 'hide person')).files['person.c']).toMatch(/^#include <stdio.h>\n/);
  const { files, changed } = await refactored(person, 'accessors person.age');
  expect(changed).toEqual(['main.c', 'person.h']);
  expect(files['person.h']).toContain('static __inline size_t person_get_age(const struct person *person)');
});

test('a record in a header of many types goes to the file with the functions named after it', () => {
  const project = {
    'types.h': 'struct pump { int rate; };\n',
    'pump.h': '#include "types.h"\nint pump_rate(struct pump *pump);\n',
    'drivers.c': '#include "pump.h"\nint pump_rate(struct pump *pump) { return pump->rate; }\n',
  };
  expect(applied(project, 'move pump').changed).toEqual(['drivers.c', 'types.h']);
});

test("a generated parser's edits are repeated in its grammar, or refused", () => {
  const parser = (written: string, generated: string) => ({
    ...boxProject('int n;', ''),
    'parse.y': `%%\nrule: X { return ${written}; }\n`,
    'parse.c': `#include "box.h"\nint f(struct box *top, struct box **stack, struct box **yyvsp)\n#line 2 "parse.y"\n{ return ${generated}; }\n`,
  });
  expect(applied(parser('top->n', 'top->n'), 'hide box').files['parse.y']).toBe(
    '%%\nrule: X { return box_get_n(top); }\n',
  );
  expect(applied(parser('$1->n += $$->n', '(yyvsp[0])->n += (yyvsp[-1])->n'), 'hide box').files['parse.y']).toContain(
    'return box_add_n($1, box_get_n($$));',
  );
  expect(refusal(parser('$1->n', 'stack[0]->n'), 'hide box')).toEqual([
    "parse.c:4: this file is generated from parse.y:2, where the edit can't be repeated",
  ]);
});

test('a C file that the build leaves out is rewritten too', () => {
  const project = boxProject('int n;', '');
  const database = JSON.stringify(
    ['box.c', 'main.c'].map((file) => ({ directory: '.', file, command: `gcc -c ${file}` })),
  );
  const extra = {
    'compile_commands.json': database,
    'win32.c': '#include <windows.h>\n#include "box.h"\nDWORD f(struct box *b) { return b->n; }\n',
  };
  expect(applied({ ...project, ...extra }, 'hide box').files['win32.c']).toContain('return box_get_n(b);');
});

test('stricter warnings that the build turns on stay quiet', async () => {
  const statements = c`
    b->level = 200;
    b->level += 100;
    b->mode = 5;
    b->mode++;
    printf("%ld %g %g %d\n", (long)b->key, (double)b->level, (double)b->mode, (int)b->level);`;
  const flags = ['-Wconversion', '-Wbad-function-cast', '-Wmissing-prototypes', '-Wshadow', '-Wcast-qual'];
  await refactored(boxProject('void *key;\nunsigned char level;\nunsigned mode : 3;', statements), 'hide box', {
    flags,
  });
});

test('a client that includes the header only in another configuration is rewritten too', async () => {
  const report = c`
    #ifdef REPORTS
    #include "box.h"
    #endif

    #ifdef REPORTS
    int report(struct box *box) { return box->n; }
    #endif
    int reports;`;
  const project = { ...boxProject('int n;', 'puts("ran");'), 'report.c': report };
  expect(refusal(project, 'move box')).toEqual(['report.c:6: this code uses a member of `struct box`']);
  const { files } = await refactored(project, 'hide box', { configurations: [['-DREPORTS']] });
  expect(files['report.c']).toContain('return box_get_n(box);');
});

test('members from an X-macro that clients use too', async () => {
  const project = boxProject(
    '#define X(type, name) type name;\nFIELDS\n#undef X',
    'b->width = 2;\n#define X(type, name) puts(#name);\nFIELDS\nprintf("%d", b->width);',
  );
  project['box.h'] = project['box.h'].replace('struct box {', '#define FIELDS X(int, width) X(long, depth)\n\n$&');
  expect((await refactored(project, 'hide box')).files['box.h']).toContain('int box_get_width(');
});

test('the user hears of a program that may not be linked with the owner', () => {
  const project = {
    ...boxProject('int n;', ''),
    'tool.c': '#include "box.h"\nint main(int n, void **v) { return ((struct box *)v[n])->n; }\n',
  };
  expect(applied(project, 'hide box').notes).toBe('Check that tool.c can link with box.c.');
});

test('hide needs no compiler, and accepts a member whose type comes from a missing header', () => {
  const { workspace } = workspaceOf({
    'uart.h': '#include <vendor.h>\nstruct uart { vendor_port port; };\n',
    'uart.c': '#include "uart.h"\n',
    'main.c': '#include "uart.h"\nvoid f(vendor_port port) { struct uart u; u.port = port; vendor_open(u.port); }\n',
  });
  const plan = planRefactor(workspace, { action: 'hide', record: `${ROOT}/uart.h#uart` });
  expect(plan).toMatchObject({
    files: [{ after: expect.stringContaining('vendor_open(uart_get_port(u)); uart_destroy(u);') }, {}, {}],
  });
});

test('the types of the system that are arrays on some targets stay whole', async () => {
  const top = 'static void say(struct box *b, ...) { va_start(b->args, b); vprintf("%d", b->args); va_end(b->args); }';
  const project = boxProject('va_list args;\njmp_buf start;', 'if (setjmp(b->start) == 0)\n    say(b, 7);', { top });
  project['box.h'] = `#include <setjmp.h>\n#include <stdarg.h>\n${project['box.h']}`;
  expect((await refactored(project, 'hide box')).files['box.h']).toContain('va_list *box_args_ptr(struct box *box);');
});

test('nothing is refactored while the index is incomplete', () => {
  const { workspace } = workspaceOf(boxProject('int n;', ''));
  const request = { action: 'move', record: `${ROOT}/box.h#box` };
  expect(planRefactor(workspace, request)).toHaveProperty('files');
  workspace.setText(`${ROOT}/main.c`, '');
  expect(planRefactor(workspace, request)).toHaveProperty('message', 'the project is still being indexed');
});

test('a file that the build always lists with the owner needs no word about linking', () => {
  const project = {
    ...boxProject('int n;', ''),
    'tool.c': '#include "box.h"\nint main(int n, void **v) { return ((struct box *)v[n])->n; }\n',
    Makefile: 'tool: tool.o box.o\napp: main.o box.o\n',
  };
  expect(applied(project, 'hide box').notes).toBe('');
});

test('the owner of a struct may be a file that is included, and never compiled by itself', () => {
  const project = boxProject('int n;', 'b->n = 2;\nprintf("%d", b->n);');
  project['main.c'] = project['main.c'].replace('"box.h"', '"box.c"');
  const printed = (files: Files) =>
    execFileSync('sh', ['-c', 'gcc -Wall -Werror main.c && ./a.out'], { cwd: tempTree(files), encoding: 'utf8' });
  const database = JSON.stringify([{ directory: '.', file: 'main.c', arguments: ['gcc', '-c', 'main.c'] }]);
  for (const action of ['hide', 'storage']) {
    const { files, changed } = applied({ ...project, 'compile_commands.json': database }, `${action} box`);
    expect(changed).toEqual(['box.c', 'box.h', 'main.c']);
    expect(printed(files)).toBe(printed(project));
  }
});

test('no new source includes a header that defines a variable', () => {
  const project = {
    'dot.h': 'struct dot { int x; };\nconst int limit = 3;\n',
    'main.c': '#include "dot.h"\nint main(int n, void **v) { return ((struct dot *)v[n])->x + limit; }\n',
  };
  expect(refusal(project, 'hide dot')).toEqual([expect.stringMatching(/^dot.h:2: .*`limit` would be defined twice/)]);
});

test('a check that hands its text to a function does not stand in the way', async () => {
  const top =
    'static void report(int ok, const char *text) { puts(ok ? "ok" : text); }\n#define fail_unless(e) report(e, #e)';
  await refactored(boxProject('int n;', 'fail_unless(b->n == 0);', { top }), 'hide box');
});

test('a getter that only some configurations have is not reused', async () => {
  const header =
    '#ifdef PLAIN\n#define box_size(b) ((b)->n)\n#else\nstatic inline int box_size(struct box *b) { return b->n; }\n#endif';
  await refactored(boxProject('int n;', 'printf("%d", box_size(b));', { header }), 'hide box', {
    configurations: [['-DPLAIN']],
  });
});

test('assertions build under -std=c2x, and a function that returns the type is no second body', async () => {
  const header = 'static inline int box_none(void) { return 0; }\nbox *box_other(void);';
  const project = boxProject('int n;', 'printf("%d", b->n);', { header });
  project['box.h'] = project['box.h'].replace(/struct box \{[^}]*\}/, 'typedef $& box');
  await refactored(project, 'storage box', { flags: ['-std=c2x'] });
});

test('a function that linked only because it was inlined still links', () => {
  const top = 'inline int twice(struct box *b) { return b->n * 2; }';
  const { files } = applied(boxProject('int n;', 'printf("%d", twice(b));', { top }), 'hide box');
  expect(execFileSync('sh', ['-c', 'gcc -O0 *.c && ./a.out'], { cwd: tempTree(files), encoding: 'utf8' })).toBe('0');
});

test.each([
  ['APP = main.o box.o\nTOOL = tool.o peek.o\n', true],
  ['BOX = box.o\nTOOL = tool.o peek.o\ntool: $(TOOL)\n\t$(CC) $(TOOL) $(BOX) -o $@\n', false],
])('a program that %j builds without the owner stands in the way: %s', (Makefile, isRefused) => {
  const project = {
    ...boxProject('int n;', ''),
    'tool.c': 'int peek(void *p);\nint main(int n, void **v) { return peek(v[n]); }\n',
    'peek.c': '#include "box.h"\nint peek(void *p) { return ((struct box *)p)->n; }\n',
    Makefile,
  };
  if (isRefused) expect(refusal(project, 'hide box').join()).toMatch(/Makefile:2: peek.c would have to call box.c/);
  else expect(applied(project, 'hide box').notes).toBe('');
});

test('new functions are not put in only one of two implementations', () => {
  const project = boxProject('int n;', 'b->n = 1;');
  expect(refusal({ ...project, 'box_static.c': project['box.c'] }, 'hide box').join()).toMatch(
    /box_static.c:\d+: this file stands in for box.c/,
  );
});
