/** The keyboard and the mouse. Whatever one of them can do, the other can too. */
import * as actions from "./actions.js";
import { closeCover, showCover } from "./cover.js";
import { byId, field } from "./dom.js";
import { drawRows, inView, showCursor } from "./grid.js";
import { OPEN_ROW, redraw, send, state } from "./state.js";

const grid = byId("grid");

/** What is held stays on its days. @param {number} row @param {number} day @param {boolean} extend */
function moveTo(row, day, extend = false) {
  state.cursor = { row, day: state.held ? state.held.first : day };
  if (state.held) state.anchor = { row, day: state.held.last };
  else if (!extend || row === OPEN_ROW || state.anchor.row === OPEN_ROW) state.anchor = state.cursor;
  closeCover();
  showCursor();
  redraw();
}

/** @param {number} down @param {number} right @param {boolean} extend */
function step(down, right, extend) {
  const at = Math.min(state.shown.length - 1, state.shown.indexOf(state.cursor.row) + down);
  const day = Math.max(0, Math.min(state.layout.days.length - 1, state.cursor.day + right));
  moveTo(at < 0 ? OPEN_ROW : state.shown[at], day, extend);
}

/** @param {string} key @returns {(() => unknown) | undefined} */
function actionOf(key) {
  const { held, cursor, layout } = state;
  if (held) return key === " " || key === "enter" ? () => actions.putDown(cursor.row) : undefined;
  /** @type {Record<string, () => unknown>} */
  const keys = { " ": () => actions.pickUp(), c: () => showCover(), enter: () => showCover() };
  if (cursor.row === OPEN_ROW) return keys[key];
  Object.assign(keys, { enter: actions.give, delete: actions.dayOff, backspace: actions.dayOff });
  if (!layout.rota) Object.assign(keys, { a: actions.away, b: actions.back, l: actions.toggleLock });
  return keys[key];
}

grid.onkeydown = (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || !state.sheet) return;
  const key = event.key.toLowerCase();
  const page = Math.max(1, inView()[1] - inView()[0] - 6);
  const vertical = { arrowup: [-1, 0], arrowdown: [1, 0], pageup: [-page, 0], pagedown: [page, 0] };
  const move = {
    ...vertical,
    arrowleft: [0, -1],
    arrowright: [0, 1],
    home: [0, -Infinity],
    end: [0, Infinity],
  }[key];
  const action = move ? () => step(move[0], move[1], event.shiftKey) : actionOf(key);
  if (!action) return;
  event.preventDefault();
  action();
};

document.onkeydown = (event) => {
  if (document.querySelector("dialog[open]")) return;
  const key = event.key.toLowerCase();
  const isTyping = event.target instanceof HTMLInputElement;
  const action = { z: event.shiftKey ? "redo" : "undo", y: "redo", s: "save" }[key];
  if (action && (event.ctrlKey || event.metaKey) && (!isTyping || action === "save")) send(action);
  else if (key === "/" && !isTyping) field("search").focus();
  else if (key === "escape") {
    closeCover();
    actions.letGo();
  } else return;
  event.preventDefault();
};

/** @param {MouseEvent} event */
function under(event) {
  const element = /** @type {HTMLElement | null} */ (document.elementFromPoint(event.clientX, event.clientY));
  const cell = /** @type {HTMLElement | null | undefined} */ (element?.closest(".cell"));
  const duty = element?.dataset.duty;
  return (
    cell && {
      row: Number(cell.dataset.row),
      day: Number(cell.dataset.day),
      duty: duty ? Number(duty) : undefined,
    }
  );
}

/** Where the button went down. @type {ReturnType<typeof under>} */
let pressed = null;

grid.onpointerdown = (event) => {
  const at = event.button === 0 && under(event);
  if (!at) return;
  event.preventDefault();
  grid.focus();
  if (state.held) {
    moveTo(at.row, at.day);
    actions.putDown(at.row);
    return;
  }
  pressed = at;
  grid.setPointerCapture(event.pointerId);
  // A press on a chosen run may begin to drag it, so it stays chosen until the button comes up.
  const isChosen =
    byId(`cell_${at.row}_${at.day}`).classList.contains("chosen") && state.anchor.row === state.cursor.row;
  if (!isChosen || event.shiftKey) moveTo(at.row, at.day, event.shiftKey);
};

grid.onpointermove = (event) => {
  const at = (pressed || state.held) && under(event);
  if (!at || (at.row === state.cursor.row && (state.held || at.day === pressed?.day))) return;
  if (pressed && !state.held && at.row !== pressed.row) actions.pickUp(pressed.duty);
  if (at.row !== state.cursor.row || at.day !== state.cursor.day) moveTo(at.row, at.day, true);
};

grid.onpointerup = (event) => {
  const [from, at] = [pressed, under(event)];
  pressed = null;
  if (!from) return;
  if (state.held) at ? actions.putDown(at.row) : actions.letGo();
  else if (at?.row === from.row && at.day === from.day && !event.shiftKey) {
    moveTo(at.row, at.day);
    if (at.row === OPEN_ROW) showCover(at.duty);
  }
};

grid.ondblclick = (event) => (under(event)?.row ?? OPEN_ROW) !== OPEN_ROW && !state.held && actions.give();

new ResizeObserver(drawRows).observe(grid);
grid.onscroll = () => {
  drawRows();
  actions.tryRowsInView();
};
