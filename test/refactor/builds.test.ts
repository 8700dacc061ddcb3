import { execFileSync, spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { tempTree } from '../support/temp-tree';
import { applied, boxProject, refactored, refusal } from './harness';

const ALONE = {
  'main.c':
    'struct dot { int x; };\nstatic int dot_x(struct dot *d) { return d->x; }\nstatic struct dot d;\nint main(void) { return dot_x(&d); }\n',
};
const SHARED = {
  ...boxProject('int n;', '', { header: 'void box_fill(struct box *b);' }),
  'box_fill.c': '#include "box.h"\nvoid box_fill(struct box *b) { b->n = 3; }\n',
};

test.each([
  [
    'Makefile.am',
    'app_SOURCES = \\\n\tmain.c \\\n\tutil.c\n',
    'app_SOURCES = \\\n\tmain.c \\\n\tdot.c \\\n\tdot.h \\\n\tutil.c\n',
  ],
  [
    'CMakeLists.txt',
    '# main.c\nadd_executable(app "${HERE}/main.c")\n',
    '# main.c\nadd_executable(app "${HERE}/main.c" "${HERE}/dot.c")\n',
  ],
  ['CMakeLists.txt', 'set(SOURCES\r\n  main.c\r\n)\r\n', 'set(SOURCES\r\n  main.c\r\n  dot.c\r\n)\r\n'],
  [
    'meson.build',
    "executable('app', 'main.c', install: true)\n",
    "executable('app', 'main.c', 'dot.c', install: true)\n",
  ],
  ['meson.build', "sources = [\n  'main.c',\n]\n", "sources = [\n  'main.c',\n  'dot.c',\n]\n"],
])('a new source joins its sibling in %s', (name, before, after) => {
  const { files, notes } = applied({ ...ALONE, [name]: before }, 'hide dot');
  expect(files[name]).toBe(after);
  expect(notes).toContain(`dot.c is new, and is now named in ${name}`);
});

test.each([
  'OBJECTS = main.o\napp: $(OBJECTS)\n\t$(CC) -o $@ $(OBJECTS)\nmain.o: main.c\n\t$(CC) -c main.c -o main.o\n',
  'app: main.c\n\t$(CC) $^ -o $@\n',
  'app: main.c\n\t$(CC) $< -o $@\n',
  'app:\n\t$(CC) -c main.c\n\t$(CC) main.o -o app\n',
])('make builds the new module with %j', (Makefile) => {
  const { files } = applied({ ...ALONE, Makefile }, 'hide dot');
  expect(() => execFileSync('sh', ['-c', 'make -s && ./app'], { cwd: tempTree(files) })).not.toThrow();
});

test.each(['main.o: main.c\n\t$(CC) -c $< -o $@\n', 'all:\n\ttrue\n'])(
  'where no list will do, a note says so: %j',
  (Makefile) => {
    const { files, notes } = applied({ ...ALONE, Makefile }, 'hide dot');
    expect(files.Makefile).toBe(Makefile);
    expect(notes).toContain('dot.c is new: add it to the build');
  },
);

test('a private header is distributed, but not installed', () => {
  const { files } = applied(
    { ...SHARED, 'Makefile.am': 'include_HEADERS = box.h\nlibbox_a_SOURCES = box.c box_fill.c\n' },
    'hide box',
  );
  expect(files['Makefile.am']).toBe('include_HEADERS = box.h\nlibbox_a_SOURCES = box.c box_private.h box_fill.c\n');
});

test.each([
  ['Makefile.am', 'nobase_include_HEADERS = box.h\n', true],
  ['Makefile.am', 'noinst_HEADERS = box.h\n', false],
  ['CMakeLists.txt', 'set(API box.h)\ninstall(FILES ${API} DESTINATION include)\n', true],
  ['CMakeLists.txt', 'add_library(box box.c box.h)\ninstall(TARGETS box)\n', false],
  ['meson.build', "install_headers('box.h')\n", true],
  ['Makefile', 'install:\n\tcp *.h $(PREFIX)/include\n', true],
  ['Makefile', 'box.o: box.h\nuninstall:\n\trm box.h\n', false],
])('%s with %j installs the header: %s', (name, text, isInstalled) => {
  const { notes } = applied({ ...boxProject('int n;', ''), [name]: text }, 'hide box');
  expect(notes.includes(`the build installs box.h (${name}:`)).toBe(isInstalled);
});

const withCopy = (folder: string, more: Record<string, string>) => {
  const { 'box.h': header, 'box.c': source, 'main.c': main } = boxProject('int n;', 'b->n = 1;');
  return { 'lib/box.h': header, 'lib/box.c': source, 'app/main.c': main, [`${folder}/box.h`]: header, ...more };
};

test("clients that read the build's copy of a header are rewritten, and the copy is left to the build", () => {
  const project = withCopy('out/include', { '.gitignore': 'out/\n' });
  const { changed, notes } = applied(project, 'hide box', { flags: ['-Iout/include'] });
  expect(changed).toEqual(['app/main.c', 'lib/box.c', 'lib/box.h']);
  expect(notes).toContain('out/include/box.h is a copy of lib/box.h');
  expect(refusal(project, 'move box', { flags: ['-Iout/include'] }).join()).toContain('app/main.c:9');
});

test.each(['file(COPY lib/box.h DESTINATION include)', 'set(API lib/box.h)\nfile(COPY ${API} DESTINATION include)'])(
  'a copy that CMake makes once, by %j, changes with its original',
  (copying) => {
    const lists = `project(p C)\n${copying}\nadd_executable(app app/main.c lib/box.c)\ninclude_directories(out/include)\n`;
    const project = withCopy('out/include', { '.gitignore': 'out/\n', 'CMakeLists.txt': lists });
    const { files } = applied(project, 'hide box', { flags: ['-Iout/include'] });
    const command = 'gcc -Werror -Iout/include app/main.c lib/box.c && ./a.out';
    expect(() => execFileSync('sh', ['-c', command], { cwd: tempTree(files) })).not.toThrow();
  },
);

test('a copy that the project keeps changes with its original', () => {
  const { files } = applied(withCopy('app', {}), 'hide box');
  expect(files['app/box.h']).toBe(files['lib/box.h']);
  expect(files['app/main.c']).toContain('box_set_n(b, 1);');
});

test('a library that is one header with its implementation is not given a source that no build has', () => {
  const files = {
    'tiny.h':
      'struct tiny { int n; };\n#ifndef TINY_HEADER_ONLY\nint tiny_n(struct tiny *t) { return t->n; }\n#endif\n',
    'main.c': '#include "tiny.h"\nint main(void) { struct tiny t = {0}; return tiny_n(&t); }\n',
  };
  expect(refusal(files, 'hide tiny')).toEqual([expect.stringContaining('holds its own implementation')]);
});

test('a new source stands with the others, not among the headers, and joins a list that has a prefix', () => {
  const project = {
    'inc/geo/dot.h': 'struct dot { int x; };\n',
    'inc/geo/draw.h': '#include "dot.h"\nint draw(void);\n',
    'src/draw.c': '#include "geo/draw.h"\nint draw(void) { struct dot d; d.x = 0; return d.x; }\n',
    'src/paint.c': '#include <geo/dot.h>\nint paint(struct dot *d) { return d->x; }\n',
    'main.c': 'int draw(void);\nint main(void) { return draw(); }\n',
    Makefile: 'SOURCES = $(addprefix src/, draw.c paint.c)\napp: main.c $(SOURCES)\n\t$(CC) -Iinc $^ -o $@\n',
  };
  const { files } = applied(project, 'storage dot');
  expect(files['src/dot.c']).toContain('#include <geo/dot.h>');
  expect(() => execFileSync('sh', ['-c', 'make -s && ./app'], { cwd: tempTree(files) })).not.toThrow();
});

test('a new source joins each program that calls an inline function which moves there', () => {
  const program = '#include "../lib/dot.h"\nint main(int n, char **v) { return n > 1 ? dot_x((void *)v) : 0; }\n';
  const project = {
    'lib/dot.h': 'struct dot { int x; };\nstatic inline int dot_x(struct dot *d) { return d->x; }\n',
    'apps/one.c': program,
    'apps/two.c': '#include "../lib/dot.h"\nint two(struct dot *d) { return d->x; }\n',
    'apps/start.c': 'int main(void) { return 0; }\n',
    'apps/Makefile': 'all: one two\none: one.c\n\t$(CC) $^ -o $@\ntwo: start.c two.c\n\t$(CC) $^ -o $@\n',
  };
  const { files } = applied(project, 'hide dot');
  expect(() => execFileSync('make', ['-sC', 'apps'], { cwd: tempTree(files) })).not.toThrow();
});

test('a client is rewritten though the copy of the header that it includes is not made yet', () => {
  const project = boxProject('int n;', 'b->n = 0;');
  project['main.c'] = project['main.c'].replace('"box.h"', '"dist/box.h"');
  const { files } = applied(project, 'hide box');
  const command = 'mkdir dist && cp box.h dist && gcc -Werror *.c && ./a.out';
  expect(() => execFileSync('sh', ['-c', command], { cwd: tempTree(files) })).not.toThrow();
});

test('a client that includes an amalgamation which is not made yet stands in the way', () => {
  const project = boxProject('int n;', 'b->n = 0;');
  project['main.c'] = project['main.c'].replace('"box.h"', '"out/all.c"');
  expect(refusal(project, 'hide box').join()).toContain('out/all.c is missing; build the project first');
});

test.each([
  ['arm-none-eabi-gcc', 'char tag;\nvoid *data;\nunsigned long count;', 12],
  ['avr-gcc', 'char tag;\nint count;\nvoid (*done)(void);', 5],
])('storage that is exact for %s also fits the desktop that runs the tests', (compiler, members, size) => {
  const project = boxProject(members, '');
  const entries = ['box.c', 'main.c'].map((file) => ({ directory: '.', file, arguments: [compiler, '-c', file] }));
  const { files } = applied({ ...project, 'compile_commands.json': JSON.stringify(entries) }, 'storage box');
  const probe = `#include "box.h"\ntypedef char exact[sizeof(struct box) == ${size} ? 1 : -1];\n`;
  for (const tree of [project, files]) {
    const cwd = tempTree({ ...tree, 'probe.c': probe });
    const command = `${compiler} -fsyntax-only box.c probe.c && gcc -fsyntax-only box.c`;
    expect(() => execFileSync('sh', ['-c', command], { cwd, stdio: 'pipe' })).not.toThrow();
  }
  expect(files['box.h']).toContain('(sizeof(void *) - ');
});

test.each([
  ['char c;\nchar *name;', true],
  ['char c;\nint n;', false],
])('pin for a device leaves the desktop tests of %j building', (members, isSpared) => {
  const project = boxProject(members, '');
  const entries = [{ directory: '.', file: 'box.c', arguments: ['arm-none-eabi-gcc', '-c', 'box.c'] }];
  const { files } = applied({ ...project, 'compile_commands.json': JSON.stringify(entries) }, 'pin box');
  const builds = (compiler: string, header: string) => {
    const cwd = tempTree({ ...files, 'box.h': header, 'probe.c': '#include "box.h"\n' });
    return spawnSync(compiler, ['-fsyntax-only', 'probe.c'], { cwd }).status === 0;
  };
  const changed = files['box.h'].replace('char c;', '');
  expect(['arm-none-eabi-gcc', 'gcc'].map((compiler) => builds(compiler, files['box.h']))).toEqual([true, true]);
  expect(['arm-none-eabi-gcc', 'gcc'].map((compiler) => builds(compiler, changed))).toEqual([false, isSpared]);
});

test.each([
  ['Makefile', 'CFLAGS = -Wall -std=c89\n'],
  ['CMakeLists.txt', 'set(CMAKE_C_STANDARD 90)\n'],
  ['meson.build', "project('p', 'c', default_options: ['c_std=c89'])\n"],
])('with no database, new code keeps to the standard that %s names', async (name, text) => {
  const before = {
    [name]: text,
    'pair.h': '#include <stdint.h>\nstruct pair { int32_t left; };\n',
    'main.c':
      '#include <stdio.h>\n#include "pair.h"\nint main(void) { struct pair p = {1}; return !printf("%d", p.left); }\n',
  };
  await refactored(before, 'accessors pair', { configurations: [['-std=c89']] });
});

test('with no database, new code heeds the warnings that the Makefile turns on', async () => {
  const before = boxProject('unsigned char level;', 'b->level += 2;\nprintf("%d", b->level);');
  const Makefile = 'CFLAGS = -Wconversion\n';
  const { files } = await refactored({ ...before, Makefile }, 'hide box', { configurations: [['-Wconversion']] });
  expect(files['main.c']).toContain('(unsigned char)(box_get_level(b) + 2)');
});

test('a source that a test includes gets the headers that it needs by itself', () => {
  const { files } = applied(
    {
      'led.h': 'struct led { int on; };\nint led_is_on(const struct led *led);\n',
      'led.c': '#include "led.h"\nint led_is_on(const struct led *led) { return led->on; }\n',
      'test_led.c': '#include <stdlib.h>\n#include "led.c"\nint main(void) { abort(); }\n',
    },
    'lifecycle led',
  );
  const compiled = spawnSync('gcc', ['-fsyntax-only', '-Werror', 'led.c'], { cwd: tempTree(files), encoding: 'utf8' });
  expect([files['led.c'].includes('calloc'), compiled.stderr]).toEqual([true, '']);
});

test('a new source for callers in two lists joins a file that they all need', () => {
  const caller = (name: string) =>
    `#include "note.h"\nint send(int);\nint ${name}(void) { struct note n = {0}; return send(n.id); }\n`;
  const { files } = applied(
    {
      'note.h': 'struct note { int id; };\n',
      'wire.c': 'int send(int id) { return id; }\n',
      'ask.c': caller('ask'),
      'reply.c': caller('reply'),
      'client.c': 'int ask(void);\nint main(void) { return ask(); }\n',
      'server.c': 'int reply(void);\nint main(void) { return reply(); }\n',
      Makefile:
        'CLIENT = client.o ask.o wire.o\nSERVER = server.o reply.o wire.o\nall: client server\nclient: $(CLIENT)\nserver: $(SERVER)\n',
    },
    'hide note',
    { heap: true },
  );
  expect(files.Makefile.match(/wire.o note.o/g)).toHaveLength(2);
  expect(spawnSync('make', { cwd: tempTree(files) }).status).toBe(0);
});

test('a note says when the build will suggest attributes for new functions', () => {
  const project = boxProject('int n;', 'b->n = 1;');
  const notes = [['-Wsuggest-attribute=pure'], ['-Wall']].map((flags) => applied(project, 'hide box', { flags }).notes);
  expect(notes.map((text) => text.includes('-Wsuggest-attribute'))).toEqual([true, false]);
});

test('a new source for a program of one file stands beside that, where a wildcard takes it', () => {
  const { files } = applied(
    {
      'inc/stack.h': 'struct stack { int top; };\nstatic inline int peek(struct stack *s) { return s ? s->top : 0; }\n',
      'src/calc.c': '#include "stack.h"\nint main(void) { return peek(0); }\n',
      Makefile: 'SRC = $(wildcard src/*.c)\ncalc: $(SRC)\n\t$(CC) -Iinc -o calc $(SRC)\n',
    },
    'hide stack',
  );
  expect(files['src/stack.c']).toContain('peek');
  expect(spawnSync('make', { cwd: tempTree(files) }).status).toBe(0);
});

test("a new source neither leaves a header's static function unused, nor includes what only shares a name", async () => {
  const project = (mark: string) => ({
    'stack.h': `struct stack { int link; };\nstatic int peek(struct stack *s) { return s ? s->link : 0; }\nstatic ${mark}int limit(void) { return 9; }\n`,
    'main.c':
      '#include <stdio.h>\n#include <unistd.h>\n#include "stack.h"\nint main(void) { return !printf("%d", peek(0) + limit()); }\n',
  });
  expect(refusal(project(''), 'hide stack').join()).toContain('`limit` would be a static function that nothing calls');
  expect((await refactored(project('inline '), 'hide stack')).files['stack.c']).not.toContain('unistd');
});
