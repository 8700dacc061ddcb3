import { expect, test } from 'vitest';
import { recordsNamed } from '../../server/src/project/records';
import { editBetween } from '../../server/src/refactor/edit/changes';
import { Job } from '../../server/src/refactor/job';
import { Refusal, describeObstacle } from '../../server/src/refactor/refusal';
import { subjectOf } from '../../server/src/refactor/subject';
import { verify } from '../../server/src/refactor/verify/verify';
import { workspaceAt } from '../support/disk-workspace';
import { tempTree } from '../support/temp-tree';
import { boxProject, c, refactored, refusal, type Files } from './harness';

/** What the last check says to edits that no refactor would make. */
function objections(files: Files, edits: Record<string, [string, string]>) {
  const workspace = workspaceAt(tempTree(files));
  workspace.indexAll();
  const job = new Job(subjectOf(workspace, recordsNamed(workspace, 'box')[0]));
  job.called.add('box_count');
  const edited = Object.entries(edits).map(([name, [from, to]]) => {
    const path = `${workspace.root}/${name}`;
    expect(files[name]).toContain(from);
    return editBetween(path, workspace.sources.get(path), files[name].replace(from, to));
  });
  verify(job, edited);
  try {
    job.stopIfBlocked();
    return '';
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return error.obstacles.map((one) => describeObstacle(workspace.root, one)).join('\n');
  }
}

const plain = {
  'box.h': '#pragma once\nstruct box { int n; };\nint box_count(struct box *b);\n/* end */\n',
  'box.c': '#include "box.h"\n\nint box_count(struct box *b) { return b->n; }\n',
  'near.c': '#include "box.h"\n\nint near(struct box *b, int (*box_count)(struct box *))\n{\n    return b->n;\n}\n',
  'macro.c': '#include "box.h"\n#define box_count(b) 0\n\nint macro(struct box *b)\n{\n    return b->n;\n}\n',
  'skipped.c':
    '#include "box.h"\n#ifdef OTHER\nint other(struct box *b, int box_count) { return b->n; }\nint tall(struct box *b);\n#endif\n',
  'far.c':
    '#include "box.h"\n\nstatic long limit;\nenum { LOW };\n#define TOP 1\n#ifndef QUIET\nint far(struct box *b) { return b->n + limit; }\n#endif\n',
};

test.each<[string, Record<string, [string, string]>, RegExp]>([
  ['nothing wrong', { 'box.h': ['/* end */', 'int box_size(void);'] }, /^$/],
  [
    'a clash in an unedited client',
    { 'box.h': ['/* end */', 'int limit(void);'] },
    /far\.c:3: .*`limit` would conflict/,
  ],
  ['a second enumerator', { 'box.h': ['/* end */', 'enum { LOW };'] }, /far\.c:4: .*`LOW` would conflict/],
  ['a second macro', { 'box.h': ['/* end */', '#define TOP 2'] }, /far\.c:5: .*macro `TOP` would be defined twice/],
  ['a macro that takes a name', { 'box.h': ['/* end */', '#define limit other'] }, /far\.c:3: .*other macros/],
  ['a macro that turns code off', { 'box.h': ['/* end */', '#define QUIET'] }, /far\.c:7: .*other macros/],
  ['a client without the body', { 'box.h': [' { int n; }', ''] }, /far\.c:7: .*lack the body/],
  ['a call of a parameter', { 'near.c': ['b->n', 'box_count(b)'] }, /near\.c:5: .*would mean a variable/],
  ['a call of a macro', { 'macro.c': ['b->n', 'box_count(b)'] }, /macro\.c:6: .*would mean a macro/],
  [
    'a call of a parameter in a skipped branch',
    { 'skipped.c': ['b->n', 'box_count(b)'] },
    /skipped\.c:3: .*a variable/,
  ],
  ['a clash in a skipped branch', { 'box.h': ['/* end */', 'long tall(void);'] }, /`tall` would conflict/],
  ['a missing argument', { 'far.c': ['b->n', 'box_count()'] }, /far\.c:7: .*wrong arguments/],
  ['a value for a pointer', { 'far.c': ['b->n', 'box_count(*b)'] }, /far\.c:7: .*would be used as/],
])('the last check sees %s', (_, edits, expected) => {
  expect(objections(plain, edits)).toMatch(expected);
});

test('a body is not moved to where a macro changes it', () => {
  const project = boxProject('char name[LENGTH];', 'puts("x");');
  project['box.h'] = project['box.h'].replace('struct box {', '#ifndef LENGTH\n#define LENGTH 8\n#endif\n$&');
  project['box.c'] = project['box.c'].replace('#include <stdlib.h>', '#undef LENGTH\n#define LENGTH 4\n$&');
  expect(refusal(project, 'move box').join()).toContain('would see other macros in box.c');
});

test('inline functions that each client reads its own way stay inline, on top of accessors', async () => {
  const header = c`
    #ifndef STEP
    #define STEP 1
    #endif
    static inline int box_loud(struct box *b)
    {
    #ifdef LOUD
        return b->n + 100;
    #endif
        return b->n;
    }
    static inline int box_next(struct box *b) { return b->n + STEP; }
    static inline int box_calls(struct box *b) { static int calls; return b->n + ++calls; }
    static inline int box_twice(struct box *b) { return b->n * 2; }`;
  const project = boxProject('int n;', 'printf("%d %d %d %d", box_loud(b), box_next(b), box_calls(b), box_twice(b));', {
    header,
  });
  const configured = {
    ...project,
    'main.c': `#ifdef MINE\n#define LOUD\n#define STEP 5\n#endif\n${project['main.c']}`,
  };
  const { files } = await refactored(configured, 'hide box', { configurations: [['-DMINE']] });
  expect(files['box.h'].match(/static inline/g)).toHaveLength(3);
  expect(files['box.c']).toContain('int box_twice(');
});

test('a getter whose name a client uses for something else is not called there', async () => {
  const project = boxProject('int n;', 'int box_n = b->n;\nprintf("%d", box_n);', {
    header: 'int box_n(const struct box *b);',
  });
  project['box.c'] += 'int box_n(const struct box *b) { return b->n; }\n';
  expect((await refactored(project, 'hide box')).files['main.c']).toContain('int box_n = box_get_n(b);');
});

test('a header without a guard is not included twice', async () => {
  const project = boxProject('int n;', 'box_fill(b);\nprintf("%d", b->n);', {
    header: 'enum mode { ON };\nvoid box_fill(struct box *b);',
  });
  const files = {
    ...project,
    'box.h': project['box.h'].replace(/^#.*\n/gm, ''),
    'box_fill.c': '#include "box.h"\nvoid box_fill(struct box *b) { b->n = 3; }\n',
  };
  expect((await refactored(files, 'hide box')).changed).toContain('box_private.h');
});

test("an include that would clash with the client's own names is refused, and storage is named", () => {
  const project = boxProject('int n;', '');
  project['main.c'] =
    '#include "box.h"\nstatic int abs(int a, int b) { return a + b; }\nint main(void) { struct box s; s.n = abs(1, 2); return s.n; }\n';
  expect(refusal(project, 'hide box')).toEqual([
    expect.stringContaining('`storage` would work'),
    expect.stringMatching(/main\.c:2: .*`abs` would conflict/),
  ]);
});

test('a variable of another file keeps its name from new functions, and from inline ones that would move', async () => {
  const project = boxProject('int n;', 'printf("%d", b->n + box_twice(b));', {
    header: 'static inline int box_twice(struct box *b) { return b->n * 2; }',
  });
  await refactored({ ...project, 'other.c': 'int box_get_n, box_twice;\n' }, 'hide box');
});

test('a static function does not become a second external one', () => {
  const files = {
    'main.c':
      'struct box { int n; };\nint help(void);\nstatic int count(struct box *b) { return b->n; }\nint main(void) { struct box b = {0}; return count(&b) + help(); }\n',
    'help.c': 'int count;\nint help(void) { return count; }\n',
  };
  expect(refusal(files, 'hide box').join()).toContain('help.c:1: afterwards `count` would be defined twice');
});
