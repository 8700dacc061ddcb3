import { compact, gather, NONE } from '../base/lists';
import type { SourceFile } from '../preprocess/source-file';
import { bannerOf } from './banner';
import type { FileNotes, Remark } from './facts';
import { mayHoldMarker, remarkIn } from './markers';
import { placeOfExtent } from './place';

export function notesIn(file: SourceFile): FileNotes {
  return {
    ...bannerOf(file.text),
    remarks: file.path.endsWith('.c') ? NONE : compact(remarksIn(file)),
    userSections: file.text.includes('USER CODE BEGIN') ? userSectionsIn(file) : undefined,
  };
}

function remarksIn(file: SourceFile): Remark[] {
  return gather(file.commentsBetween(0, file.text.length), (comment): Remark | undefined => {
    const at = file.tokenIndexAt(comment.end);
    if (!/^(typedef|struct|union)$/.test(file.written.textAt(at) ?? '') || !mayHoldMarker(comment.text))
      return undefined;
    const next = file.offsetOfToken(at);
    const isTrailing = at > 0 && file.lineAt(file.offsetOfToken(at - 1)) === file.lineAt(comment.start);
    // With a blank line between, it heads a part of the file.
    const isApart = /\n\s*\n/.test(file.text.slice(comment.end, next));
    const says = isTrailing || isApart ? undefined : remarkIn(comment.text);
    return says && { says, line: file.lineAt(next), place: placeOfExtent({ file, ...comment }) };
  });
}

function userSectionsIn(file: SourceFile): [number, number][] {
  return [...file.text.matchAll(/USER CODE BEGIN[^]*?(?:USER CODE END|$)/g)].map(({ index, 0: section }) => [
    file.lineAt(index),
    file.lineAt(index + section.length),
  ]);
}
