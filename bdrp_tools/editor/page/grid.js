/** Draws the grid. Only the rows in view are in the page, so a thousand are as quick as thirty. */
/** @import {Look, Mark} from "./types.js" */
import { byId, make, signed } from "./dom.js";
import { emptyOn, nameOf, OPEN_ROW, onDay, selection, state } from "./state.js";

const ROW_HEIGHT = 28;
const MOST_OPEN = 3;
const SIGNS = { broken: "✕", accepted: "!", soft: "" };

const grid = byId("grid");
const head = make("div", { className: "head", role: "rowgroup" });
const body = make("div", { className: "body", role: "rowgroup" });
grid.append(head, body);

/** As on the printed page: a colour, and a bar that shows the time of day. @param {Look} look @param {string} text */
export function chip(look, text) {
  const element = make("span", { className: `duty ${look.place} ${look.stroke}` }, text);
  element.style.setProperty("--fill", look.fill);
  element.style.setProperty("--mark", look.ink);
  return element;
}

/** @param {number} index */
function dutyChip(index) {
  const duty = state.layout.duties[index];
  const element = chip(state.layout.types[duty.type], duty.name);
  element.dataset.duty = String(index);
  return element;
}

/** With those of a change that is refused. @param {number} row @param {number} day @returns {Mark[]} */
export function marksAt(row, day) {
  const all = [...(state.verdict?.marks ?? []).filter((mark) => mark.row === row), ...state.rows[row].marks];
  return all.filter((mark) => mark.first <= day && day <= mark.last);
}

/** @param {number} row @param {number} day @param {Record<string, unknown>} states each class, and if it applies */
function cellAt(row, day, states) {
  const { weekend, holiday, first } = state.layout.days[day];
  const isCursor = state.cursor.row === row && state.cursor.day === day;
  const all = { cell: true, weekend: weekend || holiday, first, cursor: isCursor, ...states };
  const className = Object.entries(all)
    .flatMap(([name, applies]) => (applies ? [name] : []))
    .join(" ");
  const cell = make("div", {
    className,
    role: "gridcell",
    id: `cell_${row}_${day}`,
    ariaSelected: `${!!states.chosen}`,
  });
  Object.assign(cell.dataset, { row, day });
  return cell;
}

/** @param {number} position @param {number} day @param {boolean} chosen */
function dayCell(position, day, chosen) {
  const { held, layout, sheet } = state;
  const row = state.rows[position];
  const duties = onDay(row.duties, day);
  const marks = marksAt(position, day);
  const hard = marks.find((mark) => mark.kind !== "soft");
  const isInSpan = held && held.first <= day && day <= held.last;
  const trial = isInSpan ? held.trials.get(position) : null;
  const locked = row.locked.includes(day);
  const proposed = sheet?.proposal?.places?.some((place) => place[0] === position && place[1] === day);
  const cell = cellAt(position, day, {
    chosen,
    locked,
    proposed,
    away: row.away[day],
    past: day < (sheet?.firstDay ?? 0),
    soft: marks.some((mark) => mark.kind === "soft"),
    [hard?.kind ?? ""]: hard,
    held: isInSpan && held.row === position,
    may: trial?.legal,
    barred: trial && !trial.legal,
  });
  cell.append(...duties.map(dutyChip));
  if (!duties.length && row.away[day]) cell.append(make("small", {}, row.away[day]));
  const sign = trial ? (trial.legal ? "✓" : "✕") : hard && SIGNS[hard.kind];
  if (sign) cell.append(make("b", { className: "sign" }, sign));
  const told = [
    duties.map((duty) => `${layout.duties[duty].name} ${layout.duties[duty].times}`).join(", "),
    row.away[day] ?? (duties.length ? "" : "off"),
    locked && "locked",
    proposed && "proposed",
    trial && (trial.legal ? `may go here, at ${signed(trial.cost)}` : `may not go here: ${trial.why}`),
    ...marks.map((mark) => mark.text),
  ];
  cell.title = told.filter(Boolean).join("\n");
  cell.ariaLabel = `${nameOf(row)}, ${layout.days[day].name}: ${cell.title}`;
  return cell;
}

/** @param {number} index @param {string} name @param {HTMLElement[]} cells @param {string} last */
const rowOf = (index, name, cells, last) =>
  make(
    "div",
    { className: "row", role: "row", ariaRowIndex: `${index}` },
    make("div", { className: "name", role: "rowheader", title: name }, name),
    ...cells,
    make("div", { className: "hours", role: "gridcell" }, last),
  );

function drawHead() {
  const { layout, sheet, held } = state;
  const dates = layout.days.map(({ weekday, date, weekend, holiday, first, name }) => {
    const className = `date${weekend || holiday ? " weekend" : ""}${first ? " first" : ""}`;
    const title = name + (holiday ? ", a holiday" : "");
    return make(
      "div",
      { className, role: "columnheader", title },
      make("small", {}, weekday + (holiday ? " ★" : "")),
      date,
    );
  });
  const places = layout.days.map(({ name }, day) => {
    const duties = emptyOn(day);
    const cell = cellAt(OPEN_ROW, day, { empty: true, held: held?.row === OPEN_ROW && held.first === day });
    for (const duty of duties.slice(0, duties.length > MOST_OPEN ? MOST_OPEN - 1 : MOST_OPEN)) {
      cell.appendChild(dutyChip(duty)).classList.toggle("needed", sheet?.uncovered.includes(duty));
    }
    if (duties.length > MOST_OPEN) cell.append(make("small", {}, `+${duties.length - MOST_OPEN + 1}`));
    cell.ariaLabel = `Open on ${name}: ${duties.map((duty) => layout.duties[duty].name).join(", ") || "nothing"}`;
    return cell;
  });
  head.replaceChildren(
    rowOf(1, layout.rota ? "Line" : "Driver", dates, "Hours"),
    rowOf(2, "Open duties", places, ""),
  );
}

/** The places in `state.shown` of the first row in view, and of the one after the last. */
export function inView() {
  const first = Math.max(0, Math.floor(grid.scrollTop / ROW_HEIGHT) - 1);
  return [first, Math.min(state.shown.length, first + Math.ceil(grid.clientHeight / ROW_HEIGHT) + 2)];
}

/** The rows in the page, each with all that it was drawn from. @type {Map<number, [string, HTMLElement]>} */
let drawn = new Map();

export function drawRows() {
  const { cursor, held, sheet, verdict, layout } = state;
  const { rows, first, last } = selection();
  const [top, bottom] = inView();
  const before = drawn;
  drawn = new Map();
  for (const [at, position] of state.shown.slice(top, bottom).entries()) {
    const row = state.rows[position];
    const chosen = rows.includes(position) && [first, last, cursor];
    const trial = held && [held.row, held.first, held.last, held.trials.get(position)];
    const marks = verdict?.marks.filter((mark) => mark.row === position) ?? [];
    const places = sheet?.proposal?.places?.filter((place) => place[0] === position);
    const facts = JSON.stringify([top + at, row, chosen, trial, marks, places, sheet?.firstDay]);
    const cells = () =>
      layout.days.map((_, day) => dayCell(position, day, chosen && first <= day && day <= last));
    const old = before.get(position);
    drawn.set(
      position,
      old?.[0] === facts ? old : [facts, rowOf(top + at + 3, nameOf(row), cells(), row.hours)],
    );
  }
  const wanted = [...drawn.values()].map(([, element]) => element);
  for (const element of [...body.children]) if (!wanted.some((it) => it === element)) element.remove();
  for (const [at, element] of wanted.entries()) {
    if (body.children[at] !== element) body.insertBefore(element, body.children[at] ?? null);
  }
  body.style.height = `${state.shown.length * ROW_HEIGHT}px`;
  body.style.paddingTop = `${top * ROW_HEIGHT}px`;
}

/** Columns are as wide as the names in them, within reason. */
export function fitColumns() {
  /** @param {string[]} texts @param {number} least @param {number} most */
  const width = (texts, least, most) =>
    Math.min(
      most,
      texts.reduce((so, text) => Math.max(so, text.length), least),
    );
  drawn.clear();
  grid.style.setProperty("--days", `${state.layout.days.length}`);
  grid.style.setProperty("--row", `${ROW_HEIGHT}px`);
  grid.style.setProperty(
    "--day",
    `${
      width(
        state.layout.duties.map((duty) => duty.name),
        4,
        14,
      ) + 2.5
    }ch`,
  );
  grid.style.setProperty("--name", `${width(state.rows.map(nameOf), 12, 26) + 4}ch`);
}

export function drawGrid() {
  grid.ariaRowCount = `${state.shown.length + 2}`;
  drawHead();
  drawRows();
  grid.setAttribute("aria-activedescendant", `cell_${state.cursor.row}_${state.cursor.day}`);
}

/** Scrolls the cursor clear of the dates, the names and the hours. */
export function showCursor() {
  const [name, ...dates] = /** @type {HTMLElement[]} */ ([...(head.firstElementChild?.children ?? [])]);
  const { offsetLeft, offsetWidth } = dates[state.cursor.day];
  const rightmost = offsetLeft + offsetWidth + dates[dates.length - 1].offsetWidth - grid.clientWidth;
  grid.scrollLeft = Math.min(offsetLeft - name.offsetWidth, Math.max(grid.scrollLeft, rightmost));
  if (state.cursor.row === OPEN_ROW) return;
  const top = state.shown.indexOf(state.cursor.row) * ROW_HEIGHT;
  grid.scrollTop = Math.min(
    top,
    Math.max(grid.scrollTop, top + ROW_HEIGHT + head.offsetHeight - grid.clientHeight),
  );
}
