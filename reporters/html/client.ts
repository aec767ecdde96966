// Runs in the reader's browser, from its source text. Without it the page is whole, and only cannot be sorted or filtered.
export function enhance(): void {
  const all = <T extends HTMLElement>(selector: string, within: ParentNode = document) => [
    ...within.querySelectorAll<T>(selector),
  ];
  document.documentElement.classList.add('enhanced');

  for (const button of all('[data-copy]')) {
    button.addEventListener('click', () => {
      const code = button.nextElementSibling;
      if (!code) return;
      getSelection()?.selectAllChildren(code);
      // Where the clipboard is refused, the selection is left for Ctrl-C.
      void Promise.resolve()
        .then(() => navigator.clipboard.writeText(code.textContent))
        .then(
          () => (button.textContent = 'Copied'),
          () => (button.textContent = 'Selected'),
        );
    });
  }

  for (const group of all('[data-filtered]')) {
    const controls = all<HTMLInputElement>('[data-filter]', group);
    const items = all('[data-item]', group);
    group.addEventListener('input', () => {
      const matches = (item: HTMLElement, { type, value, checked, dataset }: HTMLInputElement) => {
        const own = item.dataset[dataset.filter ?? ''];
        if (type === 'checkbox') return !checked || own === 'true';
        return type === 'search'
          ? (item.dataset.item ?? '').toLowerCase().includes(value.trim().toLowerCase())
          : value === '' || own === value;
      };
      for (const item of items) item.hidden = !controls.every((control) => matches(item, control));
      for (const status of all('[role=status]', group))
        status.textContent = `${items.filter(({ hidden }) => !hidden).length} of ${items.length} shown`;
    });
  }

  for (const button of all('th > button')) {
    button.addEventListener('click', () => {
      const header = button.closest('th');
      const body = button.closest('table')?.tBodies[0];
      if (!header || !body) return;
      const figures = header.classList.contains('num');
      const ascending = header.ariaSort === 'none' || !header.ariaSort ? !figures : header.ariaSort === 'descending';
      for (const other of all('th', header.parentElement ?? header)) other.removeAttribute('aria-sort');
      header.ariaSort = ascending ? 'ascending' : 'descending';
      const keyed = [...body.rows].map((row) => ({
        row,
        key: row.cells[header.cellIndex]?.dataset.key ?? row.cells[header.cellIndex]?.textContent ?? '',
      }));
      const { compare } = new Intl.Collator('en');
      keyed.sort((a, b) => (ascending ? 1 : -1) * (figures ? Number(a.key) - Number(b.key) : compare(a.key, b.key)));
      body.append(...keyed.map(({ row }) => row));
    });
  }

  let opened: HTMLDetailsElement[] = [];
  addEventListener('beforeprint', () =>
    (opened = all<HTMLDetailsElement>('.finding details:not([open])')).forEach((fold) => (fold.open = true)),
  );
  addEventListener('afterprint', () => opened.forEach((fold) => (fold.open = false)));
}
