import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { tempTree } from '../support/temp-tree';
import { applied, outcome, boxProject, c, refusal, type Files } from './harness';

const run = (files: Files, command: string) =>
  execFileSync('sh', ['-c', command], { cwd: tempTree(files), encoding: 'utf8', stdio: 'pipe' });

const PEEK = '#include "box.h"\nint peek(void *p) { return ((struct box *)p)->n; }\n';
const withTool = (tool: string, Makefile: string, more: Files = {}): Files => ({
  ...boxProject('int n;', ''),
  'tool.c': `#include "box.h"\nint peek(void *p);\n${tool}\n`,
  'peek.c': PEEK,
  Makefile,
  ...more,
});
const PEEKS = 'int main(int n, char **v) { return n > 1 ? peek(v[1]) : 0; }';
const APART = 'all: app tool\napp: main.c box.c\n\t$(CC) $^ -o $@\ntool: tool.c peek.c\n\t$(CC) $^ -o $@\n';

test.each([
  ['a prototype', 'struct box *box_new(void);'],
  ['a skipped branch', '#ifdef FULL\nvoid *fresh(void) { return box_new(); }\n#endif'],
  ['a member', 'struct hooks { int box_new; };\nint hook(struct hooks *h) { return h->box_new; }'],
])("%s with the name of the owner's function is no sign that a program links it", (_, text) => {
  const project = withTool(`${text}\n${PEEKS}`, APART, {
    'peek.c': `${PEEK}${text.replace(/fresh|hook(?=\()/, 'own')}\n`,
  });
  expect(run(project, 'make -s && ./tool && echo built')).toBe('built\n');
  expect(refusal(project, 'hide box').join()).toMatch(/Makefile:4: peek.c would have to call box.c/);
});

test('a program that reaches the owner through another file needs no note', () => {
  const project = withTool('void *make(void);\nint main(void) { return peek(make()); }', '', {
    'make.c': '#include "box.h"\nvoid *make(void) { return box_new(); }\n',
  });
  const { files, notes } = applied(project, 'hide box');
  expect(notes).toBe('');
  expect(run(files, 'gcc tool.c peek.c make.c box.c && ./a.out && echo built')).toBe('built\n');
});

test('a mock of the owner that is linked with a new caller stands in the way', () => {
  const project = {
    ...boxProject('int n;', ''),
    'peek.c': PEEK,
    'tests/peek_test.c': c`
      #include "../box.h"
      int peek(void *p);
      struct box *box_new(void) { return 0; }
      int main(int n, char **v) { return n > 1 ? peek(v[1]) : 0; }`,
  };
  expect(run(project, 'gcc tests/peek_test.c peek.c && ./a.out && echo built')).toBe('built\n');
  expect(refusal(project, 'hide box').join()).toContain('tests/peek_test.c:3: this file stands in for box.c');
});

const WITHOUT_SOURCE = {
  'src/dot.h': 'struct dot { int x; };\n',
  'src/other.c': 'int other;\n',
  'main.c': '#include "src/dot.h"\nint main(int n, char **v) { return n > 1 ? ((struct dot *)v)->x : 0; }\n',
};

test('a new source that a wildcard takes in is not named a second time', () => {
  const Makefile = 'SOURCES = $(wildcard src/*.c)\napp: main.c $(SOURCES)\n\t$(CC) $^ -o $@\n';
  const { files, notes } = applied({ ...WITHOUT_SOURCE, Makefile }, 'hide dot');
  expect(notes).toBe('src/dot.c is new, and `src/*.c` in Makefile takes it in.');
  expect(run(files, 'make -s && ./app && echo built')).toBe('built\n');
});

test("the user hears of a caller that the wildcard's list may not reach", () => {
  const lists = 'file(GLOB ALL src/*.c)\nadd_library(all ${ALL})\nadd_executable(${NAME} ${NAME}.c)\n';
  const { notes } = applied({ ...WITHOUT_SOURCE, 'CMakeLists.txt': lists }, 'hide dot');
  expect(notes).toContain('when CMake next runs. Check that main.c can link with it.');
});

const sharedLibrary = (prototypes: string): Files => ({
  'box.h': c`
    #define BOX_API __attribute__((visibility("default")))
    #define BOX_MALLOC_API BOX_API __attribute__((malloc))
    struct box { int n; };
    ${prototypes}`,
  'box.c':
    '#include <stdlib.h>\n#include "box.h"\nstruct box *box_new(void) { return calloc(1, sizeof(struct box)); }\n',
  'main.c': '#include "box.h"\nint main(void) { return box_new()->n; }\n',
});

test.each([
  'BOX_MALLOC_API struct box *box_new(void);',
  'void box_trace(struct box *box); void box_dump(struct box *box);\nBOX_API struct box *box_new(void);',
])('a shared library exports the new functions beside %j', (prototypes) => {
  const { files } = applied(sharedLibrary(prototypes), 'hide box');
  const build = 'gcc -shared -fPIC -fvisibility=hidden box.c -o libbox.so && gcc main.c ./libbox.so';
  expect(run(files, `${build} && ./a.out && echo built`)).toBe('built\n');
});

test('a function that would not be exported as its relatives are is refused', () => {
  const project = sharedLibrary('struct box *box_new(void) __attribute__((visibility("default")));');
  expect(refusal(project, 'hide box').join()).toContain('`box_get_n` would not be exported');
});

const TESTED = {
  ...boxProject('int n;', 'b->n = 4;\nprintf("%d", b->n);'),
  'tests/box_test.c': c`
    #include "../box.h"
    static struct box samples[] = { { 1 }, { 2 } };
    int main(void) { return samples[1].n - 2; }`,
};

test('tests that hold the struct by value keep its body, and clients lose it', () => {
  const { files, notes } = applied(TESTED, 'hide box');
  expect(notes).toContain('The members stay visible to tests/box_test.c, through box_private.h');
  expect(files['tests/box_test.c']).toBe(TESTED['tests/box_test.c'].replace('\n', '\n#include "../box_private.h"\n'));
  expect(run(files, 'gcc -Werror tests/box_test.c && ./a.out && gcc -Werror *.c && ./a.out')).toBe('4');
  const prying = { ...files, 'pry.c': PEEK };
  expect(() => run(prying, 'gcc -c pry.c')).toThrow(/undefined type/);
});

test('so do tests in C++, inside their block with C linkage', () => {
  const project = {
    ...boxProject('int n;', ''),
    'tests/box_test.cpp': 'extern "C" {\n#include "../box.h"\n}\nint main() { box *b = box_new(); return b->n; }\n',
  };
  for (const action of ['hide', 'private-header']) {
    const { files } = applied(project, `${action} box`);
    expect(run(files, 'gcc -c box.c && g++ tests/box_test.cpp box.o && ./a.out && echo built')).toBe('built\n');
  }
});

test('a struct that only tests could make afterwards is not hidden', () => {
  const project = { ...TESTED, 'box.h': 'struct box { int n; };\n', 'box.c': '#include "box.h"\n', 'main.c': '' };
  expect(refusal(project, 'hide box').join()).toContain('tests/box_test.c:2');
});

test("a private header with one file's static functions is not given to others", () => {
  const project = {
    ...TESTED,
    'box_internal.h': '#include "box.h"\nstatic void box_check(struct box *box);\n',
    'box.c': `#include "box_internal.h"\n${TESTED['box.c'].replace('return box;', 'box_check(box);\n$&')}static void box_check(struct box *box) { box->n = 0; }\n`,
  };
  const { files } = applied(project, 'hide box');
  expect(run(files, 'gcc -Wall -Werror tests/box_test.c && gcc -Wall -Werror *.c && ./a.out')).toBe('4');
});

test('one exported definition in the source does not export the functions of an internal header', () => {
  const project = sharedLibrary('void box_trace(void);');
  project['box.c'] += 'void box_trace(void) {}\nBOX_API void box_version(void) {}\n';
  project['main.c'] = '#include "box.h"\nint count(struct box *b) { return b->n; }\n';
  const { files } = applied(project, 'hide box');
  const listing = run(files, 'gcc -shared -fPIC -fvisibility=hidden *.c -o libbox.so && nm -D libbox.so');
  expect(listing.match(/box_\w+/g)).toEqual(['box_version']);
});

describe('a caller that two programs share', () => {
  const main = 'int scan(void);\nint main(void) { return scan(); }\n';
  const owner = 'int tool_count(struct tool *t) { return t->n; }\n';
  const shared = {
    'tool.h': 'struct tool { int n; };\nextern struct tool *current;\nint tool_count(struct tool *t);\n',
    'label.c': `#include "tool.h"\nstruct tool *current;\n${main}`,
    'scan.c': '#include "tool.h"\nint scan(void) { return current->n; }\n',
  };

  test('is not made to call the file with the `main` of one', () => {
    const project = { ...shared, 'tool.c': shared['label.c'] + owner };
    expect(refusal(project, 'hide tool')).toEqual([expect.stringMatching(/^label.c.*has a `main` of its own/)]);
  });

  test('is not taken to link with the owner for a name that each program defines', () => {
    const project = {
      ...shared,
      'tool.c': `#include "tool.h"\nstruct tool *current;\n${owner}`,
      'check.c': `#include "tool.h"\n${main}`,
      'Makefile.am': 'check_SOURCES = check.c tool.c scan.c\nlabel_SOURCES = label.c scan.c\n',
    };
    expect(refusal(project, 'hide tool').join()).toContain('scan.c would have to call tool.c');
  });
});

test.each([
  ['library', 'bits', false],
  ['library', '[bits, buffer]', true],
  ['static_library', 'bits', true],
])('a program that reaches the owner through a %s, and links with %s, may call it: %s', (kind, linked, may) => {
  const project = {
    'buffer.h': '#pragma once\nstruct buffer { int size; };\nstruct buffer *buffer_new(void);\n',
    'buffer.c': '#include "buffer.h"\nstruct buffer *buffer_new(void) { static struct buffer one; return &one; }\n',
    'bits.c': '#include "buffer.h"\nstruct buffer *bits_new(void) { return buffer_new(); }\n',
    'show.c': '#include "buffer.h"\nstruct buffer *bits_new(void);\nint main(void) { return bits_new()->size; }\n',
    'other.c': 'int main(void) { return 0; }\n',
    'meson.build': `buffer = ${kind}('b', 'buffer.c')\nbits = ${kind}('c', 'bits.c', link_with: buffer)\nshow = executable('show', 'show.c', link_with: ${linked})\n`,
  };
  expect(Array.isArray(outcome(project, 'hide buffer'))).toBe(!may);
});

describe('a test that does not call the owner so far', () => {
  const project = {
    'move.h': 'struct move { int row; };\nextern struct move *last;\nint move_apply(struct move *m);\n',
    'move.c': '#include "move.h"\nint helper(void);\nint move_apply(struct move *m) { return m->row + helper(); }\n',
    'help.c': 'int helper(void) { return 1; }\nint spare(void) { return 2; }\n',
    'main.c': '#include "move.h"\nint main(void) { return move_apply(0); }\n',
    'show.c': '#include "move.h"\nstruct move *last;\nint main(void) { return last->row; }\n',
  };

  test.each([
    ['', false],
    ['target_link_libraries(${NAME} game)\n', true],
  ])("is judged by the project's own CMake macro, with %j", (link, may) => {
    const script = `add_library(game move.c help.c)\nmacro(add_tool NAME)\nadd_executable(\${NAME} \${ARGN})\n${link}endmacro()\nadd_tool(show show.c)\n`;
    expect(Array.isArray(outcome({ ...project, 'CMakeLists.txt': script }, 'hide move'))).toBe(!may);
  });

  test('counts with the sources that its own build file names', () => {
    const files = {
      ...project,
      'show.c': project['show.c'].replace('main', 'show'),
      'CMakeLists.txt': 'add_executable(game main.c move.c help.c show.c)\n',
      'tests/test_show.c': 'int show(void);\nint main(void) { return show(); }\n',
      'tests/CMakeLists.txt': 'add_executable(test_show test_show.c ../show.c)\n',
    };
    expect(refusal(files, 'hide move').join()).toContain('tests/CMakeLists.txt:1: show.c would have to call move.c');
  });

  test('is not made to draw in a function that it defines too', () => {
    const clashing = { ...project, 'show.c': `${project['show.c']}int spare(void) { return 3; }\n` };
    expect(refusal(clashing, 'hide move').join()).toContain('and with it another `spare`');
  });
});
