/** Solving the rest, and publishing. */
import { ask, labelled, make, options } from "./dom.js";
import { selection, send, state } from "./state.js";

/** @param {string} name @param {[string, string][]} choices @param {string} value */
function select(name, choices, value) {
  return Object.assign(make("select", { name }, ...options(choices)), { value });
}

export async function solve() {
  const { layout, sheet, shown } = state;
  const chosen = selection();
  const isRange = chosen.rows.length > 1 || chosen.first < chosen.last;
  const empty = [...(sheet?.uncovered ?? []), ...(sheet?.open ?? [])].map((duty) => layout.duties[duty].day);
  const firstEmpty = empty.reduce((a, b) => Math.min(a, b), empty[0] ?? sheet?.firstDay ?? 0);
  const days = layout.days.map((day, at) => /** @type {[string, string]} */ ([`${at}`, day.name]));
  /** @type {Record<string, number[]>} */
  const rows = { all: [...state.rows.keys()], shown, chosen: chosen.rows };
  /** @type {[string, string][]} */
  const who = [
    ["all", `All ${rows.all.length}`],
    ["shown", `The ${shown.length} shown`],
    ["chosen", `The ${chosen.rows.length} chosen`],
  ];
  const answer = await ask(
    "Solve the rest",
    "Solve",
    labelled(
      "Aim",
      select(
        "aim",
        [
          ["open", "Cover the open duties, with few changes"],
          ["afresh", "Plan these days afresh"],
        ],
        empty.length ? "open" : "afresh",
      ),
    ),
    labelled(
      layout.rota ? "Lines" : "Drivers",
      select("rows", who, chosen.rows.length > 1 ? "chosen" : "all"),
    ),
    labelled("From", select("first", days, `${isRange ? chosen.first : layout.rota ? 0 : firstEmpty}`)),
    labelled("To", select("last", days, `${isRange ? chosen.last : days.length - 1}`)),
    make(
      "p",
      { className: "quiet" },
      "Locked days stay as they are. You get a proposal, to take or to drop.",
    ),
  );
  if (!answer) return;
  await send("solve", {
    rows: rows[answer.rows],
    first: +answer.first,
    last: +answer.last,
    afresh: answer.aim === "afresh",
  });
}

/** Each file's name, what it is, and whether a rota has it. @type {[string, string, boolean][]} */
const FILES = [
  ["wall.html", "The wall copy", true],
  ["slips.html", "The slips, with each driver's changes", false],
  ["roster.xlsx", "The workbook", true],
  ["calendars.zip", "The calendars", false],
  ["private.xlsx", "Private: the planner's workbook", true],
  ["payroll.csv", "Private: payroll", false],
];

export async function publish() {
  const { layout, sheet } = state;
  const files = FILES.filter(([, , ofRota]) => ofRota || !layout.rota);
  const uncovered = sheet?.uncovered.length;
  const answer = await ask(
    "Publish",
    "Save and publish",
    !layout.rota &&
      make(
        "p",
        {},
        sheet?.published ? `Last published ${sheet.published}.` : "It has not been published yet.",
      ),
    !!uncovered && make("p", { className: "bad" }, `✕ ${uncovered} uncovered.`),
    make(
      "p",
      {},
      "Publishing puts what the drivers get in a folder beside the roster. Slips then show only later changes. Or take a copy now:",
    ),
    make(
      "ul",
      {},
      ...files.map(([name, what]) =>
        make("li", {}, make("a", { href: `files/${name}`, download: name }, what)),
      ),
    ),
  );
  if (answer) await send("publish");
}
