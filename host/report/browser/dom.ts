export const find = <T extends HTMLElement>(parent: Element, selector: string): T =>
  parent.querySelector(selector) as T;

/** Strings among `children` become text, never markup. */
export function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** Calls `draw` now, and again whenever the width of `box` changes. */
export function onWidth(box: HTMLElement, draw: (width: number) => void): void {
  let drawnWidth = 0;
  const check = (): void => {
    if (box.clientWidth > 0 && box.clientWidth !== drawnWidth) draw((drawnWidth = box.clientWidth));
  };
  check();
  // Drawing changes the height, which an observer may not do in its own turn.
  new ResizeObserver(() => requestAnimationFrame(check)).observe(box);
}
