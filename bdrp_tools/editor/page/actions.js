/** What the planner can do to the chosen cells. Each becomes orders for the server. */
/** @import {Order} from "./types.js" */
import { ask, byId, labelled, make, options } from "./dom.js";
import { inView } from "./grid.js";
import { call, emptyOn, nameOf, OPEN_ROW, onDay, redraw, selection, send, state } from "./state.js";

const TRIALS_AT_ONCE = 8;
const KINDS = ["sick", "leave", "training", "unpaid"];

/** @param {number} day */
const keyOf = (day) => state.layout.days[day].key;

/** @param {Order[]} orders @param {string} [accept] */
export async function edit(orders, accept) {
  if (!orders.length) return;
  await send("edit", { orders, accept });
  state.orders = orders;
  (document.getElementById("reason") ?? byId("grid")).focus();
}

/** @param {string} verb @param {string} [until] @param {string[]} more */
function forChosen(verb, until, ...more) {
  const { rows, first, last } = selection();
  return edit(rows.map((row) => [verb, state.rows[row].name, keyOf(first), until ?? keyOf(last), ...more]));
}

export async function give() {
  const { row, day } = state.cursor;
  const empty = emptyOn(day);
  const today = onDay([...state.layout.duties.keys()], day).sort(
    (a, b) => +empty.includes(b) - +empty.includes(a),
  );
  const choices = today.map((index) => {
    const { name, times } = state.layout.duties[index];
    const holders = state.rows.filter((each) => each.duties.includes(index)).map(nameOf);
    return /** @type {[string, string]} */ ([
      name,
      `${name}, ${times}: ${empty.includes(index) ? "open" : holders.join(", ")}`,
    ]);
  });
  const question = `${nameOf(state.rows[row])}, ${state.layout.days[day].name}`;
  const select = make("select", { name: "duty", required: true, size: 10 }, ...options(choices));
  select.selectedIndex = 0;
  select.ondblclick = () => select.form?.querySelector("button")?.click();
  select.onkeydown = (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    select.form?.querySelector("button")?.click();
  };
  const answer = await ask(question, "Give", labelled("Duty. Type the start of its name", select));
  if (answer) await edit([["give", state.rows[row].name, keyOf(day), answer.duty]]);
}

export function dayOff() {
  const { rows, first, last } = selection();
  const worked = rows.flatMap((row) =>
    state.rows[row].duties.map((duty) => [row, state.layout.duties[duty].day]),
  );
  const chosen = worked.filter(([, day]) => first <= day && day <= last);
  return edit(chosen.map(([row, day]) => ["give", state.rows[row].name, keyOf(day), "off"]));
}

export async function away() {
  const { rows, first, last } = selection();
  const kind = make("input", { name: "kind", value: KINDS[0], required: true, autocomplete: "off" });
  kind.setAttribute("list", "kinds");
  kind.onfocus = () => kind.select();
  const answer = await ask(
    `${rows.map((row) => nameOf(state.rows[row])).join(", ")}: away from ${state.layout.days[first].name}`,
    "Mark as away",
    labelled(
      "Kind, which stays private",
      kind,
      make("datalist", { id: "kinds" }, ...options(KINDS.map((it) => [it, it]))),
    ),
    labelled(
      "Last day away",
      make("input", { name: "until", type: "date", value: keyOf(last), min: keyOf(first), required: true }),
    ),
  );
  if (answer) await forChosen("away", answer.until, answer.kind);
}

/** From a single day, it ends the rest of that absence. */
export function back() {
  const { rows, first, last } = selection();
  return first < last
    ? forChosen("back")
    : edit(rows.map((row) => ["back", state.rows[row].name, keyOf(first)]));
}

export const isLocked = () => !!state.rows[state.cursor.row]?.locked.includes(state.cursor.day);

export const toggleLock = () => forChosen(isLocked() ? "unlock" : "lock");

/** To put what is held in that row. @param {number} row @returns {Order} */
function orderFor(row) {
  const held = /** @type {NonNullable<typeof state.held>} */ (state.held);
  const { name } = state.rows[row];
  if (held.duty !== undefined) return ["give", name, keyOf(held.first), state.layout.duties[held.duty].name];
  return ["swap", state.rows[held.row].name, name, keyOf(held.first), keyOf(held.last)];
}

/** The chosen days of the cursor's row, or else an open duty. @param {number} [duty] */
export function pickUp(duty) {
  const { row, day } = state.cursor;
  const { first, last } = selection();
  const open = duty ?? emptyOn(day)[0];
  if (row !== OPEN_ROW) state.held = { row, first, last, trials: new Map() };
  else if (open !== undefined) state.held = { row, first: day, last: day, duty: open, trials: new Map() };
  state.verdict = null;
  redraw();
  tryRowsInView();
}

let isTrying = false;

/** Asks where what is held may go: a few rows at a time, the nearest to the cursor first. */
export async function tryRowsInView() {
  const { held, shown } = state;
  if (!held || isTrying) return;
  const at = shown.indexOf(state.cursor.row);
  const untried = shown.slice(...inView()).filter((row) => row !== held.row && !held.trials.has(row));
  untried.sort((a, b) => Math.abs(shown.indexOf(a) - at) - Math.abs(shown.indexOf(b) - at));
  const rows = untried.slice(0, TRIALS_AT_ONCE);
  if (!rows.length) return;
  isTrying = true;
  const { trials } = await call("trials", { day: held.first, orders: rows.map(orderFor) }).catch(() => ({
    trials: [],
  }));
  for (const [index, row] of rows.entries()) held.trials.set(row, trials[index] ?? null);
  isTrying = false;
  if (held === state.held) redraw();
  tryRowsInView();
}

/** In the top row, the held duties are left open. @param {number} row */
export function putDown(row) {
  const { held } = state;
  if (!held || row === held.row) return letGo();
  if (row !== OPEN_ROW) return edit([orderFor(row)]);
  state.cursor = { row: held.row, day: held.first };
  state.anchor = { row: held.row, day: held.last };
  state.held = null;
  redraw();
  return dayOff();
}

export function letGo() {
  Object.assign(state, { held: null, verdict: null, error: "", said: "", anchor: state.cursor });
  redraw();
  byId("grid").focus();
}
