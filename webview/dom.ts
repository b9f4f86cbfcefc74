// Elements are built from nodes and text alone, so a label from the data can never become markup.
type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;
export type Child = Node | string | false | undefined;

function fill<Built extends Element>(element: Built, attributes: Attributes, children: Child[]): Built {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) element.setAttribute(name, String(value));
  }
  element.append(...children.filter((child) => child !== false && child !== undefined));
  return element;
}

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): SVGElementTagNameMap[Tag] {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

export function note(text: string): HTMLElement {
  return html('p', { class: 'note' }, text);
}

export function errorMessage(text: string): HTMLElement {
  return html('p', { class: 'error', role: 'alert' }, text);
}

/** Draws one part of the page. If that fails, it says so in its place and the rest is still shown. */
export function drawOrExplain(host: HTMLElement, draw: () => void): void {
  try {
    draw();
  } catch (thrown) {
    const reason = thrown instanceof Error ? thrown.message : String(thrown);
    host.append(errorMessage(`This part could not be drawn: ${reason}. Run the spec again.`));
  }
}

let lastId = 0;

export function uniqueId(): string {
  return `part-${++lastId}`;
}

/** Where an arrow key, Home or End leads among `count` things. Any other key leads nowhere. */
export function stepByKey(event: KeyboardEvent, current: number, count: number): number | undefined {
  if (event.altKey || event.ctrlKey || event.metaKey || count === 0) return undefined;
  const next = (current + 1) % count;
  const previous = (Math.max(current, 0) + count - 1) % count;
  const targets: Partial<Record<string, number>> = {
    ArrowRight: next,
    ArrowDown: next,
    ArrowLeft: previous,
    ArrowUp: previous,
    Home: 0,
    End: count - 1,
  };
  const target = targets[event.key];
  if (target !== undefined) event.preventDefault();
  return target;
}

/** Makes `items` one tab stop, within which the arrow keys move. Returns the way to move that stop. */
export function rove(
  items: readonly (HTMLElement | SVGElement)[],
  onArrive?: (index: number) => void,
): (index: number) => void {
  const rest = (index: number): void => items.forEach((item, i) => (item.tabIndex = i === index ? 0 : -1));
  items.forEach((item, index) =>
    item.addEventListener('keydown', (event) => {
      const target = stepByKey(event as KeyboardEvent, index, items.length);
      if (target === undefined) return;
      rest(target);
      items[target].focus();
      onArrive?.(target);
    }),
  );
  return rest;
}

/** Buttons of which exactly one is chosen, by a click or the arrow keys. */
export function chooseOne(
  buttons: readonly HTMLElement[],
  state: 'aria-checked' | 'aria-selected',
  initial: number,
  onChoose: (index: number) => void,
): void {
  const mark = (index: number): void => {
    rest(index);
    buttons.forEach((button, i) => button.setAttribute(state, String(i === index)));
  };
  const choose = (index: number): void => {
    mark(index);
    onChoose(index);
  };
  const rest = rove(buttons, choose);
  buttons.forEach((button, index) => button.addEventListener('click', () => choose(index)));
  mark(initial);
}
