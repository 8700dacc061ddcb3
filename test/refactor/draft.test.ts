import { expect, test } from 'vitest';
import { draftPool } from '../../server/src/refactor/draft';
import { ROOT, workspaceOf } from '../support/workspace';

test('a file that is no longer drafted has its own positions again', () => {
  const header = 'int first;\nint second;\n';
  const { workspace } = workspaceOf({ 'a.c': '#include "a.h"\n', 'a.h': header });
  const draft = draftPool()(workspace);
  const startsWith = (texts: [string, string][]) => {
    draft.setTexts(new Map(texts));
    return draft.read(`${ROOT}/a.c`).pieces.map(({ tokens }) => tokens[0].start);
  };
  expect(startsWith([])).toEqual([0, 11]);
  expect(startsWith([[`${ROOT}/a.h`, `\n\n${header}`]])).toEqual([2, 13]);
  expect(startsWith([])).toEqual([0, 11]);
});
