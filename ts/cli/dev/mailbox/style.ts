export const style = `
:root { color-scheme: light dark; --page: #f6f5f1; --card: #fff; --ink: #22251f; --soft: #5c6157; --line: #d9d8d0;
  --accent: #2b5f4a; --on-accent: #fff; --alarm: #a1281c }
@media (prefers-color-scheme: dark) {
  :root { --page: #171916; --card: #20231f; --ink: #e8e9e3; --soft: #a6ab9f; --line: #3a3e37;
    --accent: #8fcdb0; --on-accent: #12201a; --alarm: #f2a196 }
}
* { box-sizing: border-box }
body { max-width: 62rem; margin: 0 auto; padding: 2rem 1rem; background: var(--page); color: var(--ink);
  font: 1rem/1.55 system-ui, sans-serif; overflow-wrap: anywhere; display: grid; gap: 1.5rem 2rem;
  grid-template-columns: 15rem minmax(0, 1fr); align-items: start }
@media (max-width: 44rem) { body { grid-template-columns: minmax(0, 1fr) } }
header { grid-column: 1 / -1 }
h1 { margin: 0; font-size: 1.5rem }
h2 { margin: 0; font-size: 1.1rem }
a { color: var(--accent) }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px }
nav ul { margin: 0; padding: 0; list-style: none }
nav a { display: block; padding: .5rem .75rem; border-radius: .4rem; color: inherit; text-decoration: none }
nav a:hover, nav [aria-current] { background: var(--card) }
nav [aria-current] { font-weight: 600; box-shadow: inset 3px 0 var(--accent) }
article, .notice { margin: 0 0 1rem; padding: 1.25rem; border: 1px solid var(--line); border-radius: .6rem;
  background: var(--card) }
.notice { padding-block: .75rem; border-color: var(--accent) }
[role=alert] { border-color: var(--alarm); color: var(--alarm) }
.soft { margin: .25rem 0; color: var(--soft); font-size: .9rem }
.text { margin: 1rem 0; white-space: pre-wrap }
button { padding: .6rem 1rem; border: 0; border-radius: .4rem; background: var(--accent); color: var(--on-accent);
  font: inherit; font-weight: 600; cursor: pointer }
`;
