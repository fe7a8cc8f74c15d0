/** What the page shows, and its talk with the server, which judges every rule. */
/** @import {Answer, Layout, Order, Row, Sheet, Trial, Verdict} from "./types.js" */

export const OPEN_ROW = -1;

export const state = {
  /** @type {Answer | null} */ status: null,
  /** @type {Layout} */ layout: { title: "", rota: false, days: [], types: [], duties: [] },
  /** @type {Sheet | null} */ sheet: null,
  /** @type {Row[]} */ rows: [],
  /** @type {number[]} the rows that pass the filters */ shown: [],
  cursor: { row: 0, day: 0 },
  anchor: { row: 0, day: 0 },
  /** @type {{row: number, first: number, last: number, duty?: number, trials: Map<number, Trial | null>} | null} */
  held: null,
  /** @type {Verdict | null} */ verdict: null,
  /** @type {Order[]} those that the verdict is of */ orders: [],
  said: "",
  error: "",
  isLost: false,
};

/** The parts of the page listen for "change". */
export const events = new EventTarget();
export const redraw = () => events.dispatchEvent(new Event("change"));

/** The chosen rows, and the first and last day. */
export function selection() {
  const { cursor, anchor, shown } = state;
  const [top, bottom] = [shown.indexOf(cursor.row), shown.indexOf(anchor.row)].sort((a, b) => a - b);
  const rows = top < 0 ? [] : shown.slice(top, bottom + 1);
  return { rows, first: Math.min(cursor.day, anchor.day), last: Math.max(cursor.day, anchor.day) };
}

/** @param {number[]} duties @param {number} day */
export const onDay = (duties, day) => duties.filter((duty) => state.layout.duties[duty].day === day);

/** @param {number} day Each empty place of that day, those that need a driver first. */
export const emptyOn = (day) => onDay([...(state.sheet?.uncovered ?? []), ...(state.sheet?.open ?? [])], day);

/** @param {{name: string, label?: string | null}} row */
export const nameOf = (row) => `${state.layout.rota ? "Line " : ""}${row.name} ${row.label ?? ""}`.trim();

/** @param {string} action @param {object} question */
export async function call(action, question = {}) {
  const body = JSON.stringify({ version: state.status?.version, ...question });
  const response = await fetch(`ask/${action}`, { method: "POST", body }).catch(() => null);
  state.isLost = !response || response.status === 403;
  if (!response || state.isLost) throw new Error("bdrp-edit does not answer");
  const answer = await response
    .json()
    .catch(() => ({ error: "bdrp-edit has failed. Its terminal says why" }));
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

/** @param {Answer} answer */
function take(answer) {
  const { sheet } = answer;
  state.status = answer;
  if (!sheet) return;
  Object.assign(state, { sheet, held: null, verdict: null, said: "" });
  if (sheet.layout) Object.assign(state, { layout: sheet.layout, rows: [] });
  Object.assign(state.rows, sheet.rows);
  events.dispatchEvent(new Event("sheet"));
}

let queue = Promise.resolve();

/** One at a time, so that quick keys meet no stale version. @param {() => Promise<void>} task */
function inTurn(task) {
  queue = queue.then(task).catch((error) => {
    state.error = error.message;
    redraw();
  });
  return queue;
}

/** @param {string} action @param {object} question */
export const send = (action, question = {}) =>
  inTurn(async () => {
    Object.assign(state, { error: "", held: null });
    const answer = await call(action, question).catch(async (error) => {
      take(await call("state"));
      throw error;
    });
    take(answer);
    Object.assign(state, { verdict: answer.verdict ?? null, said: answer.said ?? "" });
    redraw();
  });

/** Notices what another tab, the solver or another program has done. */
export const poll = () =>
  inTurn(async () => {
    const before = JSON.stringify([state.isLost, { ...state.status, sheet: 0, verdict: 0, said: 0 }]);
    await call("state").then(take, () => {});
    if (before !== JSON.stringify([state.isLost, { ...state.status, sheet: 0, verdict: 0, said: 0 }]))
      redraw();
  });
