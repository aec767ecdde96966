import type { ComponentChildren } from 'preact';

interface TableProps {
  label: string;
  head: string[];
  rows: ComponentChildren[][];
  /** Columns from this one on hold figures. */
  figuresFrom?: number;
}

export function Table({ label, head, rows, figuresFrom = head.length }: TableProps) {
  const align = (column: number) => (column >= figuresFrom ? 'num' : undefined);
  return (
    <div class="scroll" tabIndex={0} role="group" aria-label={label}>
      <table>
        <thead>
          <tr>
            {head.map((name, column) => (
              <th scope="col" class={align(column)}>
                {name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr>
              {row.map((cell, column) => (
                <td class={align(column)}>{cell}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export function Fold({
  title,
  note,
  open,
  children,
}: {
  title: string;
  note?: string;
  open?: boolean;
  children: ComponentChildren;
}) {
  return (
    <details class="card" open={open}>
      <summary>
        {title} <span class="muted">{note}</span>
      </summary>
      {children}
    </details>
  );
}
