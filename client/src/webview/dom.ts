// The page is type-checked apart (see `npm run typecheck`), so that browser globals stay unknown to the server.
/// <reference lib="dom" />
/// <reference lib="dom.iterable" />

/** The page is built only through this, so source text can never become markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const created = document.createElement(tag);
  created.className = className;
  created.append(...children);
  return created;
}

export interface Choice {
  readonly value: string;
  readonly label: string;
}

export function dropDown(
  label: string,
  choices: readonly Choice[],
  selected: string,
  onChange: (value: string) => void,
): HTMLElement {
  const options = choices.map((choice) => new Option(choice.label, choice.value, false, choice.value === selected));
  const select = element('select', '', ...options);
  select.dataset.focus = label;
  select.addEventListener('change', () => onChange(select.value));
  return element('label', '', element('span', '', label), select);
}
