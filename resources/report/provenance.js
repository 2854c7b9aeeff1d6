// Whether a figure was counted or modelled, in the words that tiles, captions, tables and saved files use.
import { pack, STUDY } from "filiera/data.js";
import { joined, whole } from "filiera/format.js";
import { distinct, largest, sum } from "filiera/lists.js";

export const COUNTED = "Counted";
export const SCALED = "Counted and scaled";
export const PARTLY_COUNTED = "Partly counted";
export const MODELLED = "Modelled";
export const NATIONAL = "From the national tables";
export const BILATERAL = "From trade figures, scaled to the national tables";
const FITTED = "Modelled to fit official figures";
const CUSTOMS = "Modelled to fit customs figures";

/** For the jobs of one industry in one place, in the order of filiera.report.page.provenance.JOB_SOURCES. */
export const JOB_SOURCES = [
  { how: COUNTED, counted: true, meaning: "A source gives this place's jobs in this very industry." },
  { how: SCALED, counted: true, meaning: "A source counts this industry here. We scaled the count to agree with other totals, such as those of the national accounts." },
  // A study of several countries does not keep the counts that would tell a scaled one from a split one.
  STUDY.several
    ? { how: "Modelled from a local count", meaning: "A source counts jobs here, but not this very figure. We scaled the count, and split a broad sector into industries mostly by the mix of the wider area." }
    : { how: "Modelled from a broader count", meaning: "A source counts only a broader sector here, such as all manufacturing. We split it into industries, mostly by the mix of the wider area." },
  { how: MODELLED, meaning: "We estimated the jobs from counts for a wider area or a broader sector, and from clues such as local firms, commuters and large plants." },
  { how: "Modelled from population", meaning: "No source counts this industry here, so we gave the place a share of a wider area's jobs by its population." },
];

export const MEANINGS = [
  [COUNTED, "A source gives this very figure for this place."],
  [SCALED, "A source counts it in this place. We scaled the count to agree with other totals, or with those of the study's year."],
  [PARTLY_COUNTED, "Sources count the jobs of some sectors in this place. The rest are modelled."],
  [NATIONAL, "It is a figure of the input-output tables that the study rests on, after any updating and balancing."],
  ...(STUDY.several ? [[BILATERAL, "It is the trade between two countries as the study's source gives it. We scaled it to agree with each country's exports and imports."]] : []),
  [FITTED, "We modelled it to follow the figures that the study gives for this place. These may be of another year, so the amounts can differ."],
  [CUSTOMS, "We modelled it to follow this place's share of the exports declared to customs. Customs do not record services."],
  [MODELLED, "No source gives it. We estimated it from figures for wider areas or broader sectors, and from local jobs, people and other clues."],
].map(([how, meaning]) => ({ how, meaning }));

/** With the year of the money, for a tile. */
export const inMoney = (how) => (STUDY.year ? `${how}, at ${STUDY.year} prices` : how);
export const isMoney = (unit) => Boolean(unit && STUDY.unit) && [STUDY.unit, STUDY.per_head.unit].some((money) => unit.includes(money));
export const POPULATION = STUDY.years?.population ? `${COUNTED} in ${STUDY.years.population}` : `${COUNTED}, year not given`;
/** For what the national tables give of each country in a study of several. */
export const isCountry = (place) => STUDY.several && !place.parent;
export const accountsHow = (place) => (isCountry(place) ? NATIONAL : MODELLED);
export const tradeHow = (place) => (isCountry(place) ? BILATERAL : MODELLED);
export const exportsHow = (place, fitted) => (isCountry(place) ? NATIONAL : ([MODELLED, FITTED, CUSTOMS][fitted] ?? MODELLED));

/** Functions from a place of the level to the words for its totals, by their keys in the pack of totals. */
export async function provenanceAt(level) {
  const known = await pack(`provenance/${level}`);
  const ofJobs = (asGiven, covered) => (asGiven ? COUNTED : covered >= 0.99 ? SCALED : covered >= 0.1 ? PARTLY_COUNTED : MODELLED);
  return {
    jobs: ({ index }) => ofJobs(known.jobs_as_given[index], known.jobs_covered[index]),
    allJobs: (areas, jobs) => ofJobs(known.jobs_as_given.every(Boolean), sum(areas, ({ index }) => jobs[index] * known.jobs_covered[index]) / sum([...jobs])),
    jobsCovered: ({ index }) => known.jobs_covered[index],
    value_added: (place) => (known.value_added_fitted[place.index] ? FITTED : accountsHow(place)),
    makes: accountsHow,
    exports: (place) => exportsHow(place, known.exports_fitted[place.index]),
    household_income: () => MODELLED,
    unemployed: ({ index }) => [COUNTED, SCALED][known.unemployed[index]] ?? MODELLED,
  };
}

/** For a caption: the one way in which all the rows were got, or how many were counted and how many modelled. */
export function summary(rows, rowsAre = "cases") {
  const kinds = rows.map(({ how }) => how).filter(Boolean);
  if (distinct(kinds).length < 2) return kinds[0];
  const broadly = [...Map.groupBy(kinds, (kind) => [MODELLED, COUNTED].find((word) => kind.startsWith(word)) ?? kind)];
  if (broadly.length === 1) return broadly[0][0] === COUNTED ? "Counted, and some of them scaled" : MODELLED;
  const tallies = largest(broadly, ([, some]) => some.length).map(([kind, some], i) => (i ? `${kind.toLowerCase()} in ${whole(some.length)}` : `${kind} in ${whole(some.length)} of ${whole(kinds.length)} ${rowsAre}`));
  return joined(tallies);
}
