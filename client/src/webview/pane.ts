import type { LayoutPane, RecordMap, ViewRow } from '../../../server/src/lsp/protocol';
import { type Band, bandsOf, type Cell } from './bands';
import { element } from './dom';

export interface PaneOptions {
  readonly index: number;
  readonly bytesPerLine: number;
  readonly isHex: boolean;
  /** The same member has the same colour in both panes. */
  readonly colourOf: (row: ViewRow) => number;
  /** The members of the other pane, to mark what differs. */
  readonly other: ReadonlyMap<string, ViewRow> | undefined;
  readonly reveal: (row: ViewRow) => void;
}

export function renderPane({ target, summary, notes, map }: LayoutPane, options: PaneOptions): HTMLElement {
  const header = element(
    'header',
    '',
    element('h2', '', target),
    element('p', 'summary', summary),
    ...notes.map((note) => element('p', 'note', note)),
  );
  const pane = element('section', 'pane', header);
  if (map) pane.append(byteMap(map, options), memberTable(map, options));
  return pane;
}

export function flatten(rows: readonly ViewRow[], depth = 0): { row: ViewRow; depth: number }[] {
  return rows.flatMap((row) => [{ row, depth }, ...flatten(row.inner?.rows ?? [], depth + 1)]);
}

function byteMap(map: RecordMap, options: PaneOptions): HTMLElement {
  const { bytesPerLine } = options;
  const marks = Array.from({ length: bytesPerLine === 1 ? 8 : bytesPerLine }, (_, index) =>
    element('span', '', bytesPerLine === 1 ? `bit ${index}` : `+${index}`),
  );
  const ruler = element('div', 'band', element('span', 'offset'), element('div', 'ruler', ...marks));
  ruler.ariaHidden = 'true';
  const bands = bandsOf(map, bytesPerLine).flatMap((band, index, all) => [
    ...cacheLineMark(band, all[index - 1], map, options),
    renderBand(band, options),
  ]);
  const container = element('div', 'map', ruler, ...bands);
  container.style.setProperty('--bits', String(bytesPerLine * 8));
  return navigable(container, 'group', 'Byte map');
}

function cacheLineMark(
  band: Band,
  previous: Band | undefined,
  { cacheLineBytes }: RecordMap,
  options: PaneOptions,
): HTMLElement[] {
  if (!previous || cacheLineBytes === undefined) return [];
  const line = Math.floor(band.offset / cacheLineBytes);
  const start = line * cacheLineBytes;
  if (start <= previous.offset) return [];
  const since = start < band.offset ? `, since ${format(start, options)}` : '';
  return [element('div', 'cache-line', `cache line ${line}${since}`)];
}

function format(value: number, { isHex }: PaneOptions): string {
  return isHex ? `0x${value.toString(16)}` : String(value);
}

function renderBand(band: Band, options: PaneOptions): HTMLElement {
  const isFolded = band.size > options.bytesPerLine;
  const cells = band.cells.map((cell) =>
    renderCell(cell, isFolded ? ` (${format(band.size, options)} bytes)` : '', options),
  );
  const offset = element('span', 'offset', format(band.offset, options));
  return element('div', isFolded ? 'band folded' : 'band', offset, element('div', 'cells', ...cells));
}

function renderCell(cell: Cell, suffix: string, options: PaneOptions): HTMLElement {
  const { row, isContinuation } = cell;
  const label = row.kind === 'padding' ? '' : `${isContinuation ? '… ' : ''}${row.name}`;
  const box = element('div', `cell ${row.kind}`, label + suffix);
  box.classList.toggle('continuation', isContinuation);
  box.classList.toggle('continues', cell.continues);
  box.classList.toggle('record', row.inner !== undefined);
  box.style.gridColumn = `${cell.startBit + 1} / ${cell.endBit + 1}`;
  box.style.gridRow = String(cell.lane + 1);
  box.role = row.location ? 'button' : 'img';
  box.title =
    box.ariaLabel = `${row.declaration} · offset ${row.offsetText} · size ${row.sizeText}${row.bitRange ? ` · ${row.bitRange}` : ''}`;
  return bind(box, row, isContinuation ? undefined : 'map', options);
}

function memberTable(map: RecordMap, options: PaneOptions): HTMLElement {
  const head = element('tr', '', ...['Offset', 'Size', 'Member'].map((title) => element('th', '', title)));
  const body = flatten(map.rows).map(({ row, depth }) => tableRow(row, depth, options));
  const table = element('table', '', element('thead', '', head), element('tbody', '', ...body));
  return navigable(table, 'grid', 'Members');
}

function tableRow(row: ViewRow, depth: number, options: PaneOptions): HTMLElement {
  const counterpart = options.other?.get(row.key);
  const number = (text: string, field: 'offsetBits' | 'sizeBits'): HTMLElement => {
    const differs = options.other && row.kind !== 'padding' && counterpart?.[field] !== row[field];
    return element('td', '', differs ? element('mark', '', text) : text);
  };
  const member = element('td', '', element('span', `swatch ${row.kind}`), row.declaration);
  if (row.bitRange) member.append(' ', element('span', 'note', `(${row.bitRange})`));
  member.style.setProperty('--depth', String(depth));
  const line = element('tr', `${row.kind}-row`, number(row.offsetText, 'offsetBits'), number(row.sizeText, 'sizeBits'));
  line.append(member);
  return bind(line, row, 'table', options);
}

/** Makes `target` stand for `row`. With a `place`, the keyboard can reach it. */
function bind(target: HTMLElement, row: ViewRow, place: string | undefined, options: PaneOptions): HTMLElement {
  if (row.kind !== 'padding') {
    target.dataset.member = row.key;
    target.dataset.colour = String(options.colourOf(row));
  }
  if (place) {
    target.tabIndex = -1;
    target.dataset.focus = `${options.index} ${place} ${row.key}`;
  }
  target.addEventListener('click', () => options.reveal(row));
  return target;
}

/** One stop for Tab; the arrow keys move inside. */
function navigable(container: HTMLElement, role: string, label: string): HTMLElement {
  container.role = role;
  container.ariaLabel = label;
  const stops = [...container.querySelectorAll<HTMLElement>('[data-focus]')];
  if (stops.length > 0) stops[0].tabIndex = 0;
  container.addEventListener('focusin', ({ target }) => {
    for (const stop of stops) stop.tabIndex = stop === target ? 0 : -1;
  });
  container.addEventListener('keydown', (event) => {
    const at = stops.indexOf(event.target as HTMLElement);
    const moves: Record<string, number | undefined> = {
      ArrowRight: at + 1,
      ArrowDown: at + 1,
      ArrowLeft: at - 1,
      ArrowUp: at - 1,
      Home: 0,
      End: stops.length - 1,
    };
    const next = moves[event.key];
    if (next !== undefined) stops[next]?.focus();
    else if (event.key === 'Enter' || event.key === ' ') stops[at]?.click();
    else return;
    event.preventDefault();
  });
  return container;
}
