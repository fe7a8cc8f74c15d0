/** Draws all that is round the grid: the figures, the verdict, the solver's progress and the chosen day. */
/** @import {Verdict} from "./types.js" */
import * as actions from "./actions.js";
import { showCover } from "./cover.js";
import { amount, button, byId, field, fill, labelled, list, make, signed } from "./dom.js";
import { marksAt } from "./grid.js";
import { emptyOn, nameOf, OPEN_ROW, onDay, selection, send, state } from "./state.js";

const MOST_CELLS = 200;

/** @param {string} text */
const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** @type {Record<string, string>} */
const drawn = {};

/** Leaves a part alone while it is the same, so that it keeps the focus and what is typed in it.
 * @param {string} id @param {unknown} facts @param {() => import("./dom.js").Child[]} content */
function draw(id, facts, content) {
  const key = JSON.stringify(facts);
  if (drawn[id] !== key) fill(id, ...content());
  drawn[id] = key;
}

function drawHeader() {
  const { layout, sheet, status } = state;
  const isBusy = !sheet || !!status?.job || !!sheet.proposal;
  document.title = `${status?.unsaved ? "• " : ""}${status?.file ?? ""} – bdrp-edit`;
  for (const id of ["solve", "publish", "save"]) field(id).disabled = isBusy;
  for (const id of /** @type {const} */ (["undo", "redo"])) {
    Object.assign(field(id), { disabled: isBusy || !sheet?.[id], title: sheet?.[id] ?? "" });
  }
  if (!sheet) return;
  const span = layout.rota ? "A rota" : `${layout.days[0].name} to ${layout.days.at(-1)?.name}`;
  byId("title").textContent = layout.title;
  byId("period").textContent = `${span} · ${status?.file}, ${status?.unsaved ? "not saved" : "saved"}`;
  const marks = state.rows.flatMap((row) => row.marks);
  const [broken, accepted] = ["broken", "accepted"].map(
    (kind) => marks.filter((mark) => mark.kind === kind).length,
  );
  /** @param {string} text @param {boolean} isBad */
  const figure = (text, isBad) =>
    make("span", { className: isBad ? "bad" : "good" }, `${isBad ? "✕" : "✓"} ${text}`);
  fill(
    "figures",
    figure(
      sheet.uncovered.length ? `${sheet.uncovered.length} uncovered` : "All covered",
      sheet.uncovered.length > 0,
    ),
    accepted && !broken
      ? make("span", {}, `! ${accepted} accepted`)
      : figure(broken ? `${broken} broken` : "No rule broken", broken > 0),
    make("span", {}, `Cost ${amount(sheet.cost)}`),
  );
  draw("log", sheet.log, () =>
    sheet.log.map(([time, what, reason]) =>
      make("li", {}, make("small", {}, time), what, reason && make("em", {}, reason)),
    ),
  );
}

function drawBanner() {
  const { status, isLost } = state;
  draw("banner", [isLost, status?.changedOnDisk, status?.notice], () => {
    if (isLost)
      return ["bdrp-edit has stopped. Start it again, and open its new address: your edits are kept."];
    if (!status?.changedOnDisk) return [status?.notice];
    return [
      `${status.file} has changed on disk. Either way, the other version is kept.`,
      button("Open that version", () => send("reload")),
      button("Save mine in its place", () => send("save", { despite: true })),
    ];
  });
}

/** @param {Verdict} verdict */
function effects({ cost, changeCost, uncovered, opened, broken, mended, notes, cells, acceptable }) {
  const cover = uncovered ? `, ${Math.abs(uncovered)} ${uncovered > 0 ? "more" : "fewer"} uncovered` : "";
  const more = cells.length > MOST_CELLS ? [`and ${cells.length - MOST_CELLS} more`] : [];
  return [
    make("p", { className: "effect" }, `Cost ${signed(cost)}${cover}`),
    !!changeCost &&
      make("small", {}, `Of that, ${signed(changeCost)} is the price of changes, as in a repair.`),
    list(
      broken.map((line) => (acceptable === undefined ? `Accepted: ${line}` : line)),
      "bad",
    ),
    list([
      ...opened.map((duty) => `Left open: ${duty}`),
      ...mended.map((line) => `No longer broken: ${line}`),
      ...notes.map(sentence),
    ]),
    list([...cells.slice(0, MOST_CELLS), ...more], "quiet cells"),
  ];
}

function acceptance() {
  const reason = make("input", { id: "reason", required: true, pattern: ".*\\S.*", autocomplete: "off" });
  const buttons = [
    make("button", { className: "main" }, "Accept the breach"),
    button("Leave it", actions.letGo),
  ];
  const form = make(
    "form",
    {},
    labelled("To make it all the same, give a reason", reason),
    make("div", { className: "buttons" }, ...buttons),
  );
  form.onsubmit = (event) => {
    event.preventDefault();
    actions.edit(state.orders, reason.value);
  };
  return form;
}

function drawVerdict() {
  const { verdict, error, said } = state;
  const isRefused = verdict?.acceptable !== undefined;
  byId("verdict").classList.toggle("refused", isRefused || !!error);
  draw("verdict", [verdict, error, said], () => {
    if (error || !verdict)
      return [(error || said) && make("p", {}, error ? `✕ ${sentence(error)}` : `✓ ${said}`)];
    const heading = make("h2", {}, isRefused ? "✕ That would break a rule" : `✓ ${sentence(verdict.what)}`);
    const end = verdict.acceptable ? acceptance() : isRefused && make("p", {}, "This cannot be accepted.");
    return [heading, ...effects(verdict), end];
  });
}

function drawSolver() {
  const job = state.status?.job;
  const proposal = state.sheet?.proposal;
  draw("solver", [!!job, proposal], () => {
    if (job)
      return [
        make("h2", {}, "Solving"),
        make("progress"),
        make("p", { id: "progress", role: "status" }),
        button("Stop, and show the best so far", () => send("stop")),
      ];
    if (!proposal) return [];
    const buttons = [button("Take it", () => send("take"), "main"), button("Drop it", () => send("drop"))];
    return [
      make(
        "h2",
        {},
        `A proposal: ${proposal.cells.length} ${proposal.cells.length > 1 ? "days change" : "day changes"}`,
      ),
      make("div", { className: "buttons" }, ...buttons),
      ...effects(proposal),
    ];
  });
  if (!job) return;
  const { point, message } = job;
  const best =
    point?.cost == null ? "no roster yet" : `cost ${amount(point.cost)}, ${point.uncovered ?? 0} uncovered`;
  byId("progress").textContent = sentence(
    message || (point ? `${Math.round(point.seconds)} s: ${best}` : "starting"),
  );
}

/** @param {number} index */
function dutyLine(index) {
  const { name, times, type, details } = state.layout.duties[index];
  return make(
    "p",
    {},
    make("b", {}, name),
    ` ${times}, ${state.layout.types[type].name}`,
    details && make("small", {}, details),
  );
}

function whileHeld() {
  const trial = state.held?.trials.get(state.cursor.row);
  const told = trial ? (trial.legal ? `✓ It may go here, at ${signed(trial.cost)}.` : `✕ ${trial.why}`) : "";
  return [
    make("h2", {}, "Choose a row"),
    make("p", { className: "quiet" }, "✓ shows where it may go. Click there, or press Space. Esc lets go."),
    make("p", { role: "status", className: trial?.legal ? "good" : "bad" }, told),
  ];
}

function chosenDay() {
  const { layout, cursor } = state;
  const { rows, first, last } = selection();
  const dates = make(
    "p",
    { className: "quiet" },
    [...new Set([first, last])].map((day) => layout.days[day].name).join(" to "),
  );
  if (cursor.row === OPEN_ROW) {
    const duties = [...new Set(emptyOn(cursor.day))].map((duty) =>
      button(layout.duties[duty].name, () => showCover(duty)),
    );
    return [
      make("h2", {}, duties.length ? "Open duties" : "No open duty"),
      dates,
      make("div", { className: "buttons" }, ...duties),
    ];
  }
  const row = state.rows[cursor.row];
  const duties = onDay(row.duties, cursor.day);
  const isDated = !layout.rota;
  const facts = [
    row.away[cursor.day] ?? (!duties.length && "day off"),
    actions.isLocked() && "locked",
    row.group,
    ...row.skills,
  ];
  return [
    make("h2", {}, rows.length > 1 ? `${rows.length} rows` : nameOf(row)),
    dates,
    ...duties.map(dutyLine),
    make("p", {}, sentence(facts.filter(Boolean).join(" · "))),
    list(
      marksAt(cursor.row, cursor.day)
        .filter((mark) => mark.kind !== "broken" || !state.verdict)
        .map((mark) => sentence(`${mark.kind}: ${mark.text}`)),
    ),
    make(
      "div",
      { className: "buttons" },
      button("Give…", actions.give),
      button("Move or swap", () => {
        actions.pickUp();
        byId("grid").focus();
      }),
      button("Day off", actions.dayOff),
      isDated && button("Away…", actions.away),
      row.entered.includes(cursor.day) && button("Back", actions.back),
      isDated && button(actions.isLocked() ? "Unlock" : "Lock", actions.toggleLock),
      duties.length > 0 && button("Cover", () => showCover()),
    ),
  ];
}

export function drawPanel() {
  const { cursor, anchor, held, sheet, status, shown } = state;
  const isEditable =
    sheet && !sheet.proposal && !status?.job && (cursor.row === OPEN_ROW || shown.includes(cursor.row));
  drawHeader();
  drawBanner();
  drawVerdict();
  drawSolver();
  const facts = [isEditable, status?.version, cursor, anchor, !!held, held?.trials.get(cursor.row)];
  draw("chosen", facts, () => (!isEditable ? [] : held ? whileHeld() : chosenDay()));
}
