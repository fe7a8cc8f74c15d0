/**
 * What the server sends. Rows, days and duties go by their positions.
 *
 * @typedef {{key: string, name: string, weekday: string, date: string, weekend: boolean, holiday: boolean,
 *   first: boolean}} Day
 * @typedef {{name: string, day: number, type: number, times: string, details: string}} Duty
 * @typedef {{name: string, meaning: string, fill: string, ink: string, place: string, stroke: string}} Look
 * @typedef {{title: string, rota: boolean, days: Day[], types: Look[], duties: Duty[]}} Layout
 * @typedef {{row: number, first: number, last: number, kind: "broken" | "accepted" | "soft", text: string}} Mark
 * @typedef {{name: string, label: string, group: string, skills: string[], hours: string, duties: number[],
 *   away: Record<number, string>, entered: number[], locked: number[], marks: Mark[]}} Row
 * @typedef {{what: string, cells: string[], opened: string[], broken: string[], mended: string[],
 *   notes: string[], cost: number, changeCost: number, uncovered: number, marks: Mark[],
 *   acceptable?: boolean, places?: [number, number][]}} Verdict `acceptable` is there only if the change is refused
 * @typedef {{layout: Layout | null, rows: Record<number, Row>, uncovered: number[], open: number[],
 *   cost: number, firstDay: number, published: string | null, undo: string | null, redo: string | null,
 *   log: [string, string, string][], proposal: Verdict | null}} Sheet
 * @typedef {{seconds: number, cost: number | null, uncovered: number | null}} Point
 * @typedef {{version: number, file: string, unsaved: boolean, changedOnDisk: boolean, notice: string,
 *   job: {message: string, point: Point | null} | null, sheet?: Sheet, verdict?: Verdict, said?: string}} Answer
 * @typedef {{legal: boolean, cost: number, why: string}} Trial
 * @typedef {{driver: string, duty: string, label?: string | null, week_work?: number,
 *   rest_before?: number | null, rest_after?: number | null}} Taker
 * @typedef {Trial & Taker & {then?: Taker | null}} Offer
 * @typedef {string[]} Order a verb of bdrp-edit, and its arguments
 */
export {};
