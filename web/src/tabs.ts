// A row of tabs. Only the chosen one is in the order of the Tab key, and the arrows reach the others.

export function select(list: HTMLElement, chosen: Element | undefined): void {
  for (const tab of list.querySelectorAll("button")) {
    tab.ariaSelected = String(tab === chosen);
    tab.tabIndex = tab === chosen ? 0 : -1;
  }
}

export function followArrows(list: HTMLElement): void {
  list.onkeydown = (event): void => {
    const tabs = [...list.querySelectorAll("button")];
    const here = tabs.findIndex((tab) => tab.ariaSelected === "true");
    const index = { ArrowLeft: here - 1, ArrowRight: here + 1, Home: 0, End: -1 }[event.key];
    if (index === undefined) return;
    event.preventDefault();
    tabs.at(index % tabs.length)?.click();
    list.querySelector<HTMLElement>("[aria-selected=true]")?.focus();
  };
}
