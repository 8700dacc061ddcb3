import type { LayoutPane, ViewRow } from '../../../server/src/lsp/protocol';
import { dropDown, element } from './dom';
import type { PageEvent, PageState } from './messages';
import { flatten, renderPane } from './pane';

declare function acquireVsCodeApi(): { postMessage(event: PageEvent): void };

const COLOURS = 5;
const LINE_WIDTHS = [1, 2, 4, 8, 16];

const extension = acquireVsCodeApi();
let chosenWidth: number | undefined;
let lastReceived: string | undefined;

function render(state: PageState): void {
  const focused = (document.activeElement as HTMLElement | null)?.dataset.focus;
  const notice = element('p', 'notice', state.staleBecause ?? '');
  notice.role = 'status';
  const panes = element('main', state.staleBecause ? 'stale' : '', ...renderPanes(state));
  document.body.replaceChildren(element('h1', '', state.view.name), controls(state), notice, panes);
  if (focused && document.hasFocus()) {
    document.querySelector<HTMLElement>(`[data-focus="${CSS.escape(focused)}"]`)?.focus({ preventScroll: true });
  }
}

function renderPanes({ view }: PageState): HTMLElement[] {
  const members = view.panes.map(membersByKey);
  const keys = new Set(members.flatMap((byKey) => [...(byKey?.keys() ?? [])]));
  const colours = new Map([...keys].map((key, index) => [key, index % COLOURS]));
  return view.panes.map((pane, index) =>
    renderPane(pane, {
      index,
      bytesPerLine: bytesPerLine(view.panes),
      isHex: view.isHex,
      colourOf: (row) => colours.get(row.key) ?? 0,
      other: members[1 - index],
      reveal: ({ location }) => location && extension.postMessage({ kind: 'reveal', location }),
    }),
  );
}

function membersByKey({ map }: LayoutPane): Map<string, ViewRow> | undefined {
  const rows = map && flatten(map.rows).filter(({ row }) => row.kind !== 'padding');
  return rows && new Map(rows.map(({ row }) => [row.key, row]));
}

/** A small record is most often a register, which reads best with one byte to a line. */
function bytesPerLine(panes: readonly LayoutPane[]): number {
  return chosenWidth ?? (panes.every(({ map }) => (map?.size ?? 0) <= 4) ? 1 : 8);
}

function controls(state: PageState): HTMLElement {
  const { view } = state;
  const [first, second] = state.targets;
  const targets = view.knownTargets.map(({ name }) => ({ value: name, label: name }));
  const choose = (left: string | null, right: string | null | undefined): void =>
    extension.postMessage({ kind: 'targets', targets: right ? [left || null, right] : [left || null] });
  const own = { value: '', label: `This file's (${view.ownTarget})` };
  const widths = LINE_WIDTHS.map((width) => ({ value: String(width), label: String(width) }));
  return element(
    'div',
    'controls',
    dropDown('Target', [own, ...targets], first ?? '', (value) => choose(value, second)),
    dropDown('Compare with', [{ value: '', label: 'None' }, ...targets], second ?? '', (value) => choose(first, value)),
    dropDown('Bytes per line', widths, String(bytesPerLine(view.panes)), (value) => {
      chosenWidth = Number(value);
      render(state);
    }),
  );
}

/** Lights up every cell and row of the member under the pointer or the focus, in both panes. */
function highlight({ target }: Event): void {
  const key = (target as HTMLElement).closest<HTMLElement>('[data-member]')?.dataset.member;
  for (const lit of document.querySelectorAll('.lit')) lit.classList.remove('lit');
  if (key === undefined) return;
  for (const part of document.querySelectorAll(`[data-member="${CSS.escape(key)}"]`)) part.classList.add('lit');
}

document.body.addEventListener('mouseover', highlight);
document.body.addEventListener('focusin', highlight);
window.addEventListener('message', ({ data }: MessageEvent<PageState>) => {
  // Drawing the same state again would close an open list.
  const received = JSON.stringify(data);
  if (received !== lastReceived) render(data);
  lastReceived = received;
});
extension.postMessage({ kind: 'ready' });
