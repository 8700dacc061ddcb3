import { describe, expect, test } from 'vitest';
import { applied, c, refactored, refusal } from './harness';

const library = (opening = '#ifdef RING_IMPLEMENTATION', closing = '#endif') => c`
  #ifndef RING_H
  #define RING_H

  #ifndef RING_API
  #define RING_API extern
  #endif

  #define RING_SLOTS 4

  typedef struct {
      char isFull;
      int slots[RING_SLOTS];
      int count;
      char mode;
  } ring;

  RING_API void ring_init(ring *r);
  RING_API void ring_push(ring *r, int value);
  RING_API char *ring_describe(const ring *r);

  static inline int ring_is_empty(const ring *r)
  {
      return r->count == 0;
  }

  #endif

  ${opening}

  #include <string.h>

  static int ring_slot(const ring *r);

  RING_API void ring_init(ring *r)
  {
      memset(r, 0, sizeof *r);
  }

  RING_API void ring_push(ring *r, int value)
  {
      r->slots[ring_slot(r)] = value;
      r->isFull = ++r->count >= RING_SLOTS;
  }

  RING_API char *ring_describe(const ring *r)
  {
      return r->isFull ? "full" : "open";
  }

  static int ring_slot(const ring *r)
  {
      return r->count % RING_SLOTS;
  }

  ${closing}`;

const main = c`
  #include <stdio.h>
  #include "ring.h"

  int main(void)
  {
      ring r;
      ring_init(&r);
      ring_push(&r, 7);
      printf("%d %d %s\n", r.count, ring_is_empty(&r), ring_describe(&r));
      return 0;
  }`;
const TURN_ON = '#define RING_IMPLEMENTATION\n';
const project = { 'ring.h': library(), 'third.c': `${TURN_ON}#include "ring.h"\n`, 'main.c': main };
const partsOf = (files) => files['ring.h'].split(/^#if.*RING_IMPLEMENTATION.*/m);

describe('a library that is one header', () => {
  test.each([
    ['#ifdef RING_IMPLEMENTATION', '#endif'],
    ['#if defined(RING_IMPLEMENTATION) && !defined(RING_DONE)\n  #define RING_DONE', '#endif'],
    ['#ifdef RING_IMPLEMENTATION\n  #ifndef RING_DONE\n  #define RING_DONE', '#endif\n  #endif'],
  ])('gets the body and the new code under %s', async (opening, closing) => {
    const times = opening.includes('DONE') ? 2 : 1;
    const before = {
      ...project,
      'ring.h': library(opening, closing),
      'third.c': TURN_ON + '#include "ring.h"\n'.repeat(times),
    };
    const { files, changed, notes } = await refactored(before, 'hide ring', { heap: true });
    const [offered, implemented] = partsOf(files);
    expect(changed).toEqual(['main.c', 'ring.h']);
    expect(offered).toContain('typedef struct ring ring;');
    expect(offered).toContain('RING_API int ring_get_count(const ring *r);');
    expect(offered).not.toMatch(/stdlib|RING_SLOTS|->/);
    expect(implemented).toMatch(/<stdlib.h>\n#include <string.h>\n\n#define RING_SLOTS 4\n\nstruct ring \{/);
    expect(implemented).toContain('r->isFull = ++r->count >= RING_SLOTS;');
    expect(notes).toContain('where the implementation of ring.h is compiled: third.c.');
  });

  test.each(['storage ring', 'accessors ring', 'lifecycle ring', 'pin ring', 'reorder ring'])(
    'takes %s',
    async (command) => {
      const { changed } = await refactored(project, command);
      expect(changed.filter((name) => !/^(ring.h|main.c)$/.test(name))).toEqual([]);
    },
  );

  test('serves a program that compiles the implementation itself', async () => {
    const { files } = await refactored({ 'ring.h': library(), 'main.c': TURN_ON + main }, 'hide ring', { heap: true });
    expect(files['main.c']).toContain('ring_get_count(r)');
  });

  test('leaves the body to a test that compiles the implementation and needs it', async () => {
    const header = library().replace('RING_API void ring_init(ring *r);', '$&\nRING_API ring *ring_shared(void);');
    const shared = 'RING_API ring *ring_shared(void)\n{\n    static ring one;\n    return &one;\n}\n\n';
    const before = {
      'ring.h': header.replace('RING_API void ring_push(ring *r, int value)\n', `${shared}$&`),
      'test_ring.c': TURN_ON + main.replace('ring r;', 'ring r, more[2];\n    ring_init(more + 1);'),
    };
    expect((await refactored(before, 'hide ring', { heap: true })).changed).toEqual(['ring.h']);
  });

  test('notes a program that has not linked the implementation so far', () => {
    const reader = '#include "ring.h"\nring *shared;\nint main(void) { return shared->count; }\n';
    const { notes } = applied({ ...project, 'reader.c': reader }, 'hide ring', { heap: true });
    expect(notes).toContain('Check that reader.c can link with ring.h.');
  });

  test('gets no second header, and is not hidden twice', () => {
    expect(refusal(project, 'private-header ring')[0]).toContain('the library is one header');
    const { files } = applied(project, 'hide ring', { heap: true });
    expect(applied(files, 'hide ring')).toMatchObject({
      changed: [],
      notes: expect.stringContaining('hidden already'),
    });
    expect(refusal(files, 'storage ring')[0]).toContain("in the header's implementation already");
  });
});
