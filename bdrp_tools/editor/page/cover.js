/** The ranked list of who could take a duty. One click gives it. */
/** @import {Offer, Taker} from "./types.js" */
import { edit } from "./actions.js";
import { button, byId, fill, make, signed } from "./dom.js";
import { call, emptyOn, events, nameOf, OPEN_ROW, onDay, state } from "./state.js";

let asked = 0;

export function closeCover() {
  asked += 1;
  fill("cover");
}
events.addEventListener("sheet", closeCover);

/** @param {number | null | undefined} minutes */
const hours = (minutes) =>
  minutes == null
    ? "long"
    : `${minutes < 0 ? "−" : ""}${Math.floor(Math.abs(minutes) / 60)}:${`${Math.abs(minutes) % 60}`.padStart(2, "0")}`;

/** @param {Taker} taker */
const figures = (taker) =>
  taker.week_work !== undefined &&
  make(
    "small",
    {},
    `${hours(taker.week_work)} that week, rests ${hours(taker.rest_before)} and ${hours(taker.rest_after)}`,
  );

/** @param {Offer} offer @param {string} day */
function entry(offer, day) {
  const takers = offer.then ? [offer, offer.then] : [offer];
  const element = button(
    "",
    () => edit(takers.map((taker) => ["give", taker.driver, day, taker.duty])),
    "offer",
  );
  const name = `${offer.legal ? "✓" : "✕"} ${nameOf({ name: offer.driver, label: offer.label })}`;
  element.append(
    make("b", {}, name),
    make("span", {}, signed(offer.cost)),
    make("small", {}, offer.why),
    figures(offer) || "",
  );
  return element;
}

/** Of a duty, or else of the first under the cursor. @param {number} [duty] */
export async function showCover(duty) {
  const { row, day } = state.cursor;
  const here = row === OPEN_ROW ? emptyOn(day) : onDay(state.rows[row].duties, day);
  if ((duty ?? here[0]) === undefined) return;
  const { name, times } = state.layout.duties[duty ?? here[0]];
  const { key } = state.layout.days[day];
  const heading = make("h2", {}, `Cover for ${name}, ${times}`);
  const turn = ++asked;
  fill("cover", heading, make("p", { className: "quiet" }, "Asking the rules…"));
  /** @type {{offers?: Offer[], error?: string}} */
  const { offers = [], error } = await call("cover", { day: key, duty: name }).catch((why) => ({
    error: why.message,
  }));
  if (turn !== asked) return;
  /** @param {(offer: Offer) => unknown} fits */
  const entries = (fits) => offers.filter(fits).map((offer) => entry(offer, key));
  const [direct, chains, barred] = [
    entries((it) => it.legal && !it.then),
    entries((it) => it.then),
    entries((it) => !it.legal),
  ];
  fill(
    "cover",
    heading,
    !direct.length && make("p", {}, error ?? "Nobody can take it as they are."),
    ...direct,
    chains.length > 0 && make("h3", {}, "By moving over"),
    ...chains,
    barred.length > 0 && make("details", {}, make("summary", {}, `${barred.length} cannot`), ...barred),
  );
  if (!state.held)
    /** @type {HTMLElement | null} */ (byId("cover").querySelector("button, summary"))?.focus({
      preventScroll: true,
    });
}
