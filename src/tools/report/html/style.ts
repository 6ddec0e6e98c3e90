/** A verdict's class sets `--ink` and `--wash`. Each verdict also has a word and a sign, so colour is never alone. */
export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #f6f7f9; --card: #fff; --text: #1b1f27; --quiet: #59616e; --line: #d9dde3; --focus: #1a5fd0;
  --red: #b4232a; --red-wash: #fdecec; --amber: #855400; --amber-wash: #fff3d6;
  --violet: #6440b5; --violet-wash: #f1ecfd; --green: #17693a; --green-wash: #e9f6ed;
  --plum: #9c1f6b; --plum-wash: #fce9f4;
  --ink: var(--quiet); --wash: var(--card);
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #111318; --card: #1a1d24; --text: #e5e8ee; --quiet: #a0a8b6; --line: #323743; --focus: #7fb0ff;
    --red: #ff9492; --red-wash: #3a1b1e; --amber: #f0bd57; --amber-wash: #342a12;
    --violet: #c2aaff; --violet-wash: #292144; --green: #6fd394; --green-wash: #15291e;
    --plum: #f79ad2; --plum-wash: #371a2c;
  }
}
.broken { --ink: var(--red); --wash: var(--red-wash); --sign: '✕'; }
.dead { --ink: var(--plum); --wash: var(--plum-wash); --sign: '∅'; }
.changed { --ink: var(--amber); --wash: var(--amber-wash); --sign: '▲'; }
.unknown { --ink: var(--violet); --wash: var(--violet-wash); --sign: '?'; }
.unaffected { --ink: var(--green); --wash: var(--green-wash); --sign: '✓'; }
.unrelated { --ink: var(--quiet); --wash: var(--card); --sign: '–'; }

* { box-sizing: border-box; }
html { scroll-padding-top: 72px; }
body { margin: 0; background: var(--page); color: var(--text); font: 14px/1.45 system-ui, sans-serif; overflow-wrap: anywhere; }
code, pre { font: 12.5px/1.5 ui-monospace, SFMono-Regular, Menlo, Consolas, monospace; }
button, input { font: inherit; color: inherit; }
:focus-visible { outline: 2px solid var(--focus); outline-offset: 1px; }
h1 { margin: 0; font-size: 22px; display: flex; align-items: center; gap: 12px; }
h2 { margin: 0 0 10px; font-size: 16px; }
h3 { margin: 12px 0 5px; font-size: 12px; color: var(--quiet); }
small, .quiet, .place, header p, output { color: var(--quiet); font-weight: 400; }
small { margin-left: 6px; font-size: 12px; }
p { margin: 8px 0 4px; }

.skip { position: absolute; top: 8px; right: 24px; color: var(--focus); }
.skip:not(:focus) { clip-path: inset(50%); }
header { padding: 20px 24px 6px; }
.outcome { flex: none; padding: 3px 10px; border-radius: 6px; background: var(--ink); color: var(--card); font-size: 14px; }
[role=search], fieldset { display: flex; flex-wrap: wrap; align-items: center; gap: 8px; }
[role=search] { position: sticky; top: 0; z-index: 1; padding: 10px 24px; background: var(--page); border-bottom: 1px solid var(--line); }
fieldset { margin: 0; padding: 0; border: 0; }
#boards { outline: none; }
#filter { width: min(400px, 100%); margin-right: 16px; padding: 6px 10px; border: 1px solid var(--line); border-radius: 6px; background: var(--card); }
label { padding: 5px 12px 5px 8px; border: 1px solid var(--line); border-radius: 6px; background: var(--wash); color: var(--ink); cursor: pointer; }
label input { accent-color: var(--ink); vertical-align: -2px; }
label:has(:disabled) { background: none; color: var(--quiet); cursor: default; }

main { display: grid; gap: 24px; align-items: start; padding: 18px 24px 32px; grid-template-columns: minmax(0, 960px); }
aside section { margin-top: 20px; }
aside section:first-child { margin-top: 0; }
.notice { margin: 0 0 12px; padding: 8px 12px; border-radius: 6px; background: var(--wash); color: var(--ink); }
.cause { margin-bottom: 6px; padding: 8px 12px; border: 1px solid var(--line); border-left: 3px solid var(--ink); border-radius: 6px; background: var(--card); }
summary { cursor: pointer; padding-left: 15px; text-indent: -15px; }
summary code { font-weight: 700; }
summary code + span { display: block; text-indent: 0; font-size: 12.5px; }
.cause p, .cause ul, dl { font-size: 13px; }
.cause p b { color: var(--ink); font-weight: 600; }
ul { margin: 6px 0 0; padding-left: 18px; }
pre { margin: 4px 0; padding: 6px 9px; max-height: 16em; overflow: auto; border-radius: 5px; background: var(--page); white-space: pre-wrap; }
mark { background: var(--wash); color: var(--ink); font-weight: 700; border-bottom: 2px solid; }
.note { display: block; color: var(--ink); font-family: system-ui, sans-serif; }
dl { margin: 10px 0 2px; }
dt { margin-top: 6px; font-weight: 600; }
dd { margin: 0; }
dd code { user-select: all; color: var(--green); }

.board { margin-bottom: 16px; padding: 14px 13px 11px; border: 1px solid var(--line); border-radius: 8px; background: var(--card); }
.board h2, .board h3 { margin-left: 3px; }
.grid { display: grid; grid-template-columns: repeat(24, minmax(0, 1fr)); }
.tiles { display: grid; grid-template-columns: repeat(auto-fill, minmax(230px, 1fr)); }
.tile { display: flex; flex-direction: column; justify-content: space-between; gap: 2px; margin: 3px; padding: 7px 9px; overflow: hidden; text-align: left; border: 1px dashed var(--line); border-radius: 6px; background: var(--wash); }
button.tile { border: 1px solid color-mix(in srgb, var(--ink) 30%, var(--wash)); cursor: pointer; }
button.tile.broken, button.tile:hover { border-color: var(--ink); }
.name { font-size: 13px; font-weight: 600; line-height: 1.3; overflow-wrap: break-word; max-width: 100%; }
.verdict { color: var(--ink); font-size: 12px; overflow-wrap: normal; }
.verdict b { white-space: nowrap; margin-right: 3px; }
.verdict span { display: inline-block; }
.verdict b::before { content: var(--sign); margin-right: 4px; }
[inert] { display: none; }
.grid [inert] { display: flex; opacity: 0.2; }

dialog { width: min(820px, 94vw); padding: 0; border: 1px solid var(--line); border-radius: 10px; background: var(--card); color: inherit; }
dialog::backdrop { background: #0008; }
dialog form { position: sticky; top: 0; display: flex; justify-content: space-between; align-items: center; gap: 16px; padding: 14px 20px; background: var(--card); }
dialog h2 { margin: 0; }
dialog button { flex: none; padding: 4px 12px; border: 1px solid var(--line); border-radius: 6px; background: var(--page); cursor: pointer; }
article { padding: 6px 20px 16px; border-top: 1px solid var(--line); }
.because { margin-top: 10px; padding-left: 12px; border-left: 3px solid var(--ink); }

@media (min-width: 1000px) {
  .with-boards { grid-template-columns: 400px minmax(0, 1fr); }
  .with-boards aside { position: sticky; top: 72px; max-height: calc(100vh - 84px); overflow-y: auto; }
}
@media (max-width: 700px) {
  [role=search] { position: relative; }
  .grid { display: flex; flex-direction: column; }
}
`;
