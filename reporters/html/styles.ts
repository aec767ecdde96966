export const styles = `
:root { color-scheme: light dark; --bg: #f6f7f9; --card: #fff; --text: #1b1f27; --muted: #59616e; --line: #dde1e7;
  --code: #f1f3f6; --link: #0b57d0; --error: #b3261e; --warning: #8a5300; --info: #0b57d0; --pass: #146c2e; --on: #fff; }
@media screen and (prefers-color-scheme: dark) {
  :root { --bg: #111318; --card: #1b1e25; --text: #e6e8ee; --muted: #a3abb9; --line: #333845; --code: #12151a;
    --link: #9cc0ff; --error: #ff9a90; --warning: #f2be5c; --info: #9cc0ff; --pass: #74d68f; --on: #111318; }
}
* { box-sizing: border-box; }
body { margin: 0; background: var(--bg); color: var(--text); font: 15px/1.5 system-ui, "Segoe UI", sans-serif; }
header, main, footer { max-width: 1180px; margin: 0 auto; padding: 0 20px; }
header { padding-top: 22px; }
footer { padding-block: 12px 32px; }
h1 { font-size: 22px; margin: 0; display: flex; gap: 12px; align-items: center; flex-wrap: wrap; }
h2 { font-size: 18px; margin: 0; } h3 { font-size: 15px; margin: 0; }
h1, h2, h3, p, li, dd { overflow-wrap: anywhere; }
p { margin: 6px 0; } a { color: var(--link); }
.muted { color: var(--muted); font-size: 13px; }
.card { background: var(--card); border: 1px solid var(--line); border-radius: 10px; padding: 16px 18px; margin: 12px 0; min-width: 0; }
.deployment { margin-top: 22px; }
.badge { color: var(--on); background: var(--tone); border-radius: 6px; padding: 1px 9px; font-size: .8em; font-weight: 700; text-transform: uppercase; letter-spacing: .03em; white-space: nowrap; }
.error, .fail { --tone: var(--error); } .warning { --tone: var(--warning); } .info { --tone: var(--info); } .pass { --tone: var(--pass); }
.toned { color: var(--tone); font-weight: 600; }
.finding { border-left: 4px solid var(--tone); }
.finding h3 { display: flex; gap: 10px; align-items: center; flex-wrap: wrap; }
.message { font-size: 16px; }
code, pre { font: 12.5px/1.5 ui-monospace, Consolas, monospace; }
pre { background: var(--code); border: 1px solid var(--line); border-radius: 8px; padding: 10px 12px; margin: 8px 0; white-space: pre-wrap; overflow-wrap: anywhere; }
.overview { display: grid; grid-template-columns: minmax(0, 1fr) 400px; gap: 0 14px; align-items: start; }
figure { margin: 12px 0 0; } figure img { width: 100%; border: 1px solid var(--line); border-radius: 6px; display: block; }
dl { display: grid; grid-template-columns: max-content minmax(0, 1fr); gap: 4px 18px; margin: 8px 0 0; } dt { color: var(--muted); } dd { margin: 0; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; width: 100%; font-size: 13.5px; font-variant-numeric: tabular-nums; }
th, td { text-align: left; padding: 5px 10px 5px 0; border-bottom: 1px solid var(--line); vertical-align: top; }
thead th { color: var(--muted); font-weight: 600; white-space: nowrap; }
.num { text-align: right; white-space: nowrap; }
summary { cursor: pointer; } details.card > summary { font-weight: 600; }
details.card[open] > summary { margin-bottom: 10px; }
:focus-visible { outline: 2px solid var(--link); outline-offset: 2px; }
@media (max-width: 860px) { .overview { grid-template-columns: minmax(0, 1fr); } header, main, footer { padding-inline: 12px; } .card { padding: 12px; } }
`;
