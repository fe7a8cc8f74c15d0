/** Wires the page together, and filters its rows. */
import { publish, solve } from "./dialogs.js";
import { byId, field, fill, make, options } from "./dom.js";
import { chip, drawGrid, fitColumns } from "./grid.js";
import "./input.js";
import { drawPanel } from "./panel.js";
import { events, nameOf, OPEN_ROW, poll, redraw, send, state } from "./state.js";

const POLL_MILLISECONDS = { idle: 1000, solving: 300 };

/** @param {string} text */
const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().trim();

function filter() {
  const { rows, layout, cursor } = state;
  const [group, skill, breach] = ["group", "skill", "breach"].map((id) => field(id).value);
  const wanted = plain(field("search").value);
  const isDuty = layout.duties.map((duty) => !!wanted && plain(duty.name) === wanted);
  state.shown = [...rows.keys()].filter((at) => {
    const row = rows[at];
    const isFound = plain(nameOf(row)).includes(wanted) || row.duties.some((duty) => isDuty[duty]);
    const hasBreach = row.marks.some((mark) => breach === "any" || mark.kind !== "soft");
    return (
      isFound &&
      (!group || row.group === group) &&
      (!skill || row.skills.includes(skill)) &&
      (!breach || hasBreach)
    );
  });
  byId("found").textContent =
    state.shown.length < rows.length ? `${state.shown.length} of ${rows.length}` : "";
  const row =
    cursor.row === OPEN_ROW || state.shown.includes(cursor.row) ? cursor.row : (state.shown[0] ?? OPEN_ROW);
  state.cursor = { row, day: Math.min(cursor.day, layout.days.length - 1) };
  if (!state.shown.includes(state.anchor.row) || row !== cursor.row || state.sheet?.layout)
    state.anchor = state.cursor;
}

/** @param {string} id @param {string} any @param {string[]} values */
function offer(id, any, values) {
  const choices = [...new Set(values.filter(Boolean))]
    .sort()
    .map((it) => /** @type {[string, string]} */ ([it, it]));
  const before = field(id).value;
  fill(id, ...(choices.length ? options([["", any], ...choices]) : []));
  field(id).value = values.includes(before) ? before : "";
}

function layOut() {
  const { rows, layout } = state;
  fitColumns();
  offer(
    "group",
    "Every group",
    rows.map((row) => row.group),
  );
  offer(
    "skill",
    "Any skill",
    rows.flatMap((row) => row.skills),
  );
  const marks = [
    ["soft", "soft breach"],
    ["accepted", "! accepted"],
    ...(layout.rota ? [] : [["locked", "locked"]]),
  ];
  fill(
    "legend",
    ...layout.types.map((look) => Object.assign(chip(look, look.name), { title: look.meaning })),
    ...marks.map(([className, text]) => make("span", { className }, text)),
  );
}

events.addEventListener("sheet", () => {
  if (state.sheet?.layout) layOut();
  filter();
});
events.addEventListener("change", () => {
  if (state.sheet) drawGrid();
  drawPanel();
});

for (const id of ["search", "group", "skill", "breach"]) {
  byId(id).oninput = () => {
    filter();
    byId("grid").scrollTop = 0;
    redraw();
  };
}
byId("search").onkeydown = (event) => {
  if (event.key === "Enter" || event.key === "ArrowDown") byId("grid").focus();
};
for (const id of ["undo", "redo", "save"]) byId(id).onclick = () => send(id);
byId("solve").onclick = solve;
byId("publish").onclick = publish;
byId("grid").focus();

async function watch() {
  await poll();
  setTimeout(watch, POLL_MILLISECONDS[state.status?.job ? "solving" : "idle"]);
}
watch();
