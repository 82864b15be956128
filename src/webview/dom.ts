export type Child = Node | string | false | undefined | Child[];
type Attributes = Record<string, string | number | boolean | undefined | ((event: Event) => void)>;

/** Creates an element. Strings become text nodes, so nothing that a project wrote is ever read as markup. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name.slice('on'.length), value);
    else if (value !== undefined && (value !== false || name.startsWith('aria-'))) {
      element.setAttribute(name, String(value));
    }
  }
  element.append(...nodesOf(children));
  return element;
}

function nodesOf(children: Child[]): (Node | string)[] {
  return children.flatMap((child) =>
    Array.isArray(child) ? nodesOf(child) : child ? [child] : [],
  );
}

/** Redraws a region. Elements with a `data-key` keep their focus, scrolling and open state. */
export function redraw(region: HTMLElement, ...children: Child[]): void {
  const keyed = () => [...region.querySelectorAll<HTMLElement>('[data-key]')];
  const before = new Map(
    keyed().map((it) => [
      it.dataset.key,
      { top: it.scrollTop, open: it.hasAttribute('open'), focused: it === document.activeElement },
    ]),
  );
  const { scrollTop } = region;
  region.replaceChildren(...nodesOf(children));
  for (const element of keyed()) {
    const was = before.get(element.dataset.key);
    if (!was) continue;
    if (element instanceof HTMLDetailsElement) element.open = was.open;
    element.scrollTop = was.top;
    // Focusing would take the keyboard from the editor, where the user may be typing.
    if (was.focused && document.hasFocus()) element.focus({ preventScroll: true });
  }
  region.scrollTop = scrollTop;
}

export function icon(name: string): HTMLElement {
  return h('span', { class: `codicon codicon-${name}`, 'aria-hidden': true });
}

export function iconButton(
  name: string,
  label: string,
  onclick: () => void,
  attributes: Attributes = {},
) {
  return h(
    'button',
    { class: 'icon', title: label, 'aria-label': label, 'data-key': label, onclick, ...attributes },
    icon(name),
  );
}

export function linkButton(text: string, onclick: () => void, attributes: Attributes = {}) {
  return h('button', { class: 'link', 'data-key': text, onclick, ...attributes }, text);
}

export function disclosure(key: string, summary: Child, ...content: Child[]) {
  return h(
    'details',
    { 'data-key': key },
    h('summary', { 'data-key': `${key} summary` }, summary),
    content,
  );
}

/** Handles an arrow, Page, Home or End key in a list: returns the new index. Ignores other keys. */
export function handleListKey(event: Event, index: number, count: number): number | undefined {
  const moves: Record<string, number> = {
    ArrowUp: -1,
    ArrowLeft: -1,
    ArrowDown: 1,
    ArrowRight: 1,
    PageUp: -10,
    PageDown: 10,
    Home: -count,
    End: count,
  };
  const move = moves[(event as KeyboardEvent).key];
  if (move === undefined) return undefined;
  event.preventDefault();
  return Math.max(0, Math.min(count - 1, index + move));
}

export function tabList<Id extends string>(
  label: string,
  tabs: { id: Id; text: string }[],
  current: Id,
  select: (id: Id) => void,
) {
  const onkeydown = (event: Event) => {
    const currentIndex = tabs.findIndex(({ id }) => id === current);
    const next = tabs[handleListKey(event, currentIndex, tabs.length) ?? -1];
    if (!next) return;
    select(next.id);
    document.querySelector<HTMLElement>('[role=tab][aria-selected=true]')?.focus();
  };
  return h(
    'div',
    { role: 'tablist', 'aria-label': label, onkeydown },
    tabs.map(({ id, text }) =>
      h(
        'button',
        {
          role: 'tab',
          'aria-selected': id === current,
          tabindex: id === current ? 0 : -1,
          'data-key': `tab ${id}`,
          onclick: () => select(id),
        },
        text,
      ),
    ),
  );
}
