// The things that can happen, each with its usual fields. A field's `key` is that of the study file.
import { AS_PERCENT, byName } from "filiera/app/more.js";
import { STUDY } from "filiera/data.js";
import { plain } from "filiera/format.js";
import { gatewayName } from "filiera/freight.js";
import { LEVELS } from "filiera/places.js";

export const number = (key, label, unit, more = {}) => ({ type: "number", key, label, unit, ...more });
export const year = (key, label, more = {}) => number(key, label, "", { whole: true, ...more });
export const menu = (key, label, options, more = {}) => ({ type: "menu", key, label, options, ...more });
const change = (key, label, unit, more = {}) => number(key, label, unit, { hint: "Negative for a fall", ...more });
const place = (key, label, more = {}) => ({ type: "place", key, label, required: true, ...more });
const places = (key, label, more = {}) => ({ type: "places", key, label, blank: "Everywhere", ...more });
const tick = (key, label) => ({ type: "tick", key, label });
const ends = (more) => [place("between", "From", { at: 0, ...more }), place("between", "To", { at: 1, ...more })];
const several = (noun, options) => (key, label, more = {}) => ({ type: "menus", key, label, options, another: `Add another ${noun}`, ...more });
const products = several("product", byName(STUDY.products));
const industries = several("industry", byName(STUDY.industries));
const isClosure = (shock) => (shock.jobs ?? shock.output ?? shock.percent) < 0;
const isOnRoad = (shock) => "links" in shock || "road" in shock;
const YEARLY = `${STUDY.unit} a year`;

function economy({ building, markets, year: baseYear }) {
  const site = [place("zone", "Where"), industries("industry", "Industry", { required: true, options: [...byName(STUDY.industries), ["all", "All industries"]] })];
  const rivals = (label) => number("from_rivals", label, "%", { ...AS_PERCENT, hint: "Your assumption. Leave it empty for gross effects" });
  const construction = { type: "amounts", key: "construction", label: "Any cost of building it", unit: STUDY.unit, above: 0, by: "product", options: byName(STUDY.products), orOne: true };
  const buyers = [["households", "Households"], ["government", "Government"], ["investment", "Investors"], ["exports", "Buyers abroad (exports)"], ["visitors", "Foreign visitors"]];
  return [
    {
      label: "A plant opens or grows", start: { kind: "plant", from_rivals: 0.5 }, fits: (shock) => !isClosure(shock), sizes: ["jobs", "output", "percent"],
      fields: [
        ...site, number("jobs", "New jobs", "", { min: 0 }), number("output", "Or its new output", YEARLY, { min: 0 }),
        rivals("Home sales taken from rivals"), ...building.map((under) => ({ ...construction, under })),
      ],
      more: [number("percent", "Or the growth of that industry there", "%", { min: 0 })],
    },
    {
      label: "A plant closes or shrinks", start: { kind: "plant", from_rivals: 0.5 }, fits: isClosure, sizes: ["jobs", "output", "percent"],
      fields: [
        ...site, number("jobs", "Jobs lost", "", { min: 0, scale: -1 }), number("percent", "Or the part of the industry lost", "%", { min: 0, max: 100, scale: -1 }),
        rivals("Home sales that pass to rivals"),
      ],
      more: [number("output", "Or the output lost", YEARLY, { min: 0, scale: -1 })],
    },
    {
      label: "Spending or exports change", start: { kind: "demand", flow: "households" }, sizes: ["percent", "amount"],
      fields: [
        menu("flow", "Whose spending", buyers, { redraws: true }), places("zones", "Where"), products("products", "On what", { blank: "Everything" }),
        several("market", byName(markets))("partners", "In which market", { blank: "All markets", when: (shock) => shock.flow === "exports" && markets.length > 0 }),
        change("percent", "Change", "%", { min: -100 }), change("amount", "Or the change", YEARLY),
      ],
    },
    {
      label: "A flood, strike or outage stops production", start: { kind: "disruption" },
      fields: [
        places("zone", "Where"), industries("industry", "Industry", { blank: "All industries" }),
        number("percent", "Capacity lost", "%", { above: 0, max: 100, required: true }), number("weeks", "For how long", "weeks", { above: 0, max: 52, required: true }),
      ],
    },
    {
      label: "The economy or the population grows", start: { kind: "growth", of: "gdp", until: baseYear + 10 },
      fields: [
        menu("of", "What grows", [["gdp", "GDP"], ["employment", "Employment"], ["population", "Population"], ["population_abroad", "Population abroad"]]),
        places("zones", "Where"), change("percent_a_year", "Growth", "% a year", { required: true }), year("until", "Until the year", { min: baseYear, required: true }),
      ],
    },
  ];
}

function prices({ markets, groups, everywhere }) {
  const under = (heading, items) => byName(items).map((option) => [...option, heading]);
  const partners = STUDY.several ? [...under("Outside the study", markets), ...under("The study's own countries", [...everywhere.at(LEVELS[0]), ...groups])] : byName(markets);
  const allMarkets = STUDY.several ? "All markets outside the study" : "All markets";
  return [
    {
      label: "A tariff rises or falls", start: { kind: "tariff", flow: "exports" },
      fields: [
        menu("flow", "On which trade", [["exports", "Our exports: the market levies it"], ["imports", "Our imports: we levy it"]]),
        several("market", partners)("partners", "With which market", { blank: allMarkets, when: () => partners.length > 0 }),
        products("products", "On what", { blank: "All goods" }), places("zones", "Only the trade of", { hint: "Leave it empty for a national duty. The answer shows each place" }),
        change("percent", "Change in the tariff", "% of the goods' value", { above: -100, required: true }),
      ],
    },
    {
      label: "The price of energy or another product changes", start: { kind: "price" },
      fields: [
        products("products", "The price of what", { blank: "Everything alike, which changes nothing real" }),
        change("percent", "Change in its price", "%", { above: -100, required: true, hint: "At home and abroad. Negative for a fall" }),
      ],
    },
    {
      label: "CO2 gets a price", start: { kind: "carbon" },
      fields: [
        number("euro_per_tonne", "Carbon price", "euro a tonne", { required: true, hint: "On top of what is paid already" }),
        industries("industries", "Who is charged", { blank: "All industries, and lorries" }), places("zones", "Where it is emitted"),
      ],
    },
  ];
}

function network({ modes }) {
  const ticks = (options) => ({ type: "ticks", key: "modes", label: "Modes", options, required: true });
  const toll = (hint) => number("toll", "Toll", "euro a lorry", { min: 0, hint });
  const charge = number("euro_per_km", "A charge by the km", "euro a km", { hint: "For each lorry or load. Negative for a subsidy" });
  const stretchEnds = ends({ exact: true, blank: "The whole road", when: (shock) => Boolean(shock.road), required: (shock) => "between" in shock });
  return [
    {
      label: "A road closes, slows or gets a toll", start: { kind: "transport", modes: ["road"] }, fits: isOnRoad,
      sizes: ["closed", "time_percent", "toll", "euro_per_km", "cost_percent", "capacity_percent", "co2_percent"],
      fields: [
        { type: "road", key: "links", label: "Which road", required: true }, ...stretchEnds,
        tick("closed", "It is closed"), change("time_percent", "Or its time changes", "%", { min: -100 }), toll("On a numbered road, for the whole stretch. Otherwise on each piece"), charge,
      ],
      more: [{ ...ticks(modes), usual: ["road"] }], without: ["road", "through"],
    },
    {
      label: "Transport gets dearer, cheaper or faster", start: { kind: "transport", modes: ["road"] }, fits: (shock) => !isOnRoad(shock),
      sizes: ["cost_percent", "time_percent", "euro_per_km", "co2_percent"],
      fields: [ticks(modes), change("cost_percent", "Change in cost", "%", { min: -100 }), change("time_percent", "Change in time", "%", { min: -100 }), charge, places("through", "On the way through")],
      more: [places("between", "Or between these places", { at: 0 }), places("between", "And these", { at: 1 })],
      without: ["road", "links", "closed", "toll", "capacity_percent"],
    },
    {
      label: "A new road, railway or bridge", start: { kind: "link", modes: ["road"], bridge: false },
      fields: [
        ...ends({ exact: true }), number("km", "Length", "km", { above: 0, required: true }), toll(),
        ticks(modes.filter(([mode]) => mode !== "sea")), tick("bridge", "It may cross the sea, as a bridge or tunnel"),
      ],
    },
    {
      label: "A new rail terminal", start: { kind: "terminal" }, sizes: ["hours_saved", "euro_saved"],
      fields: [place("zone", "Where"), number("hours_saved", "Time saved", "hours a consignment", { min: 0 }), number("euro_saved", "Cost saved", "euro a full load", { min: 0 })],
    },
    {
      label: "A new sea service", start: { kind: "service" },
      fields: [...ends(), number("km", "Length", "km", { above: 0, hint: "The way by sea. If empty, the straight line counts, even where it crosses land" }), tick("shuttle", "It is a short ferry for lorries and trains")],
    },
  ];
}

function gatewayKinds({ gateways }) {
  const told = gateways.some(({ border }) => border);
  const options = gateways.map(({ key, border }) => [key, gatewayName(key), told ? (border ? "Border crossings" : "Ports") : undefined]).sort((a, b) => a[1].localeCompare(b[1]));
  // A study's names have only plain letters, digits and hyphens.
  const asName = (text) => text.trim().replace(/[^\w-]/gu, (letter) => plain(letter) || "-");
  return [
    {
      label: "A port or border crossing changes", start: { kind: "gateway" }, fits: (shock) => !shock.zone, sizes: ["hours", "euro", "percent"],
      fields: [
        menu("gateway", "Which", options, { required: true }), change("hours", "Change in the time to pass", "hours"), change("euro", "Change in its charge", "euro a full load"),
        number("percent", "Change in how much it attracts", "%", { min: -100, hint: "-100 closes it" }),
      ],
      without: ["zone", "size", "border"],
    },
    {
      label: "A new port or border crossing", start: { kind: "gateway" }, fits: (shock) => Boolean(shock.zone),
      fields: [
        place("zone", "Where"), { type: "text", key: "gateway", label: "Its name", required: true, maxLength: 80, stored: asName, shown: (name) => gatewayName(String(name)) },
        number("size", "Its size", "", { above: 0, usual: 1, hint: "How much it attracts, beside the others. A usual one has 1" }), tick("border", "It is a crossing by land"),
      ],
      without: ["percent"],
    },
  ];
}

/**
 * `start` is a new shock of the kind, and `fits` tells it from others with the same `kind`. It needs one of its `sizes`.
 * Its `fields` stand in view, each `when` it applies. Those in `more`, and all its other keys, stand under "More",
 * but for the keys that it does `without`, which are those of a sister kind.
 */
export function kindsOf(offer) {
  const transport = offer.modes.length ? [...network(offer), ...(offer.gateways.length ? gatewayKinds(offer) : [])] : [];
  const groups = { "Jobs and spending": economy(offer), "Tariffs and prices": prices(offer), "Freight transport": transport };
  return Object.entries(groups).flatMap(([group, kinds]) => kinds.map((kind) => ({ more: [], without: [], ...kind, group })));
}
