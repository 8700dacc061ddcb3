import { expect, test } from 'vitest';
import { suppressionFix } from '../../server/src/rules/suppression-fix';
import { ROOT } from '../support/workspace';
import { findingsIn } from '../../server/src/rules/findings';
import { compilerErrors, edited, findingsOf, indexed, ruleTests } from './harness';

const prelude = '#define P int *';

ruleTests('pointer-macro', {
  prelude,
  fires: {
    'the line after a trailing suppression': 'P a, b; // opaq-ignore: pointer-macro\nP c, «d»;',
    "another rule's suppression": '// opaq-ignore: padding\nP a, «b»;',
    'a suppression in a string': 'char *s = "// opaq-ignore-file: pointer-macro";\nP a, «b»;',
  },
  quiet: {
    'the line above': '/* opaq-ignore: pointer-macro */\nP a, b;',
    'a list with a reason': 'P a, b; /* opaq-ignore: padding, pointer-macro -- b counts */',
    'stacked comments': '// opaq-ignore: pointer-macro\n// opaq-ignore: padding\nP a, b;',
    'the whole file': 'P a, b;\n// opaq-ignore-file: pointer-macro',
  },
});

ruleTests('unused-suppression', {
  prelude,
  fires: {
    'a line of its own': { code: 'int a;\n  // opaq-ignore: «padding»\nint b;', fixed: 'int a;\nint b;' },
    'one of a list': {
      code: 'P a, b; /* opaq-ignore: «padding», pointer-macro */',
      fixed: '/* opaq-ignore: pointer-macro */',
    },
    'a trailing comment': { code: 'int a; // opaq-ignore-file: «padding»\nint b;', fixed: 'int a;\nint b;' },
    'an unknown id': {
      code: 'P a, b; // opaq-ignore: «pointer-marco»',
      message: 'did you mean `pointer-macro`',
      fixed: ': pointer-macro',
    },
  },
  quiet: {
    'one that works': 'P a, b; // opaq-ignore: pointer-macro',
    'a rule that is off': 'int a; // opaq-ignore: reserved-name',
    'inactive code': '#ifdef X\n// opaq-ignore: pointer-macro\nP a, b;\n#endif',
    prose: '/* An opaq-ignore comment hides a finding. */',
  },
});

test.each([
  ['\tP a, b;\r\n', '\t/* opaq-ignore: pointer-macro */\r\n\tP a, b;'],
  ['// opaq-ignore: padding\nP a, b;\n', '// opaq-ignore: padding, pointer-macro\n'],
  ['void f(void) { \\\n  P a, b; }\n', '  /* opaq-ignore: pointer-macro */ \\\n  P a'],
])('the fix suppresses the finding in %j', (text, expected) => {
  const files = { 'main.c': `${prelude}${text.includes('\r') ? '\r\n' : '\n'}${text}` };
  const workspace = indexed(files);
  const change = suppressionFix(workspace, findingsOf(workspace, 'pointer-macro')[0])?.change;
  const after = edited(files, change && 'edits' in change ? change.edits : []);
  expect(after['main.c']).toContain(expected);
  expect(findingsOf(indexed(after), 'pointer-macro')).toEqual([]);
  expect(compilerErrors(after)).toBe('');
});

test('rules that need the whole project wait for it, and follow edits to comments', () => {
  const header = 'struct door {\n  /* private */\n  int code;\n};\n';
  const workspace = indexed({
    'door.h': header,
    'main.c': `#include "door.h"\n${prelude}\nstatic P a, b;\nint f(struct door *d) { return d->code; }`,
    'other.c': '',
  });
  const rules = () => findingsIn(workspace, `${ROOT}/main.c`).map(({ rule }) => rule);
  expect(rules()).toEqual(['pointer-macro', 'private-access']);
  workspace.setText(`${ROOT}/other.c`, 'static int n;');
  expect(rules()).toEqual(['pointer-macro']);
  workspace.setText(`${ROOT}/door.h`, header.replace('private', 'public'));
  workspace.indexAll();
  expect(rules()).toEqual(['pointer-macro']);
});
