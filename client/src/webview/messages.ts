import type { LayoutView, ViewRow } from '../../../server/src/lsp/protocol';

/** From the extension to the page. */
export interface PageState {
  readonly view: LayoutView;
  readonly targets: readonly (string | null)[];
  /** Set while `view` is the last one known rather than the current one. */
  readonly staleBecause?: string;
}

/** From the page to the extension. */
export type PageEvent =
  | { readonly kind: 'ready' }
  | { readonly kind: 'reveal'; readonly location: NonNullable<ViewRow['location']> }
  | { readonly kind: 'targets'; readonly targets: readonly (string | null)[] };
