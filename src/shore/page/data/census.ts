import { displaced } from "./geometry";
import type { Census, CensusStop, Hunt, Place } from "./model";
import { tabState } from "./storage";
import type { TopicStore } from "./topic_store";

/** Such as "Hunt for 200, 201" or "Census of any tags". */
export function titleOf({ kind, tags }: Pick<Hunt, "kind" | "tags">): string {
  if (kind !== "census") return `Hunt for ${tags.join(", ")}`;
  const word = tags[0]?.toLowerCase();
  if (word === "any") return "Census of any tags";
  if (word === "sheet") return "Census of the sheet's tags";
  return `Census of ${tags.length > 4 ? `${tags.length} tags` : tags.join(", ")}`;
}

export const censusIsRunning = (store: TopicStore): boolean =>
  (store.get("hunts") ?? []).some(({ kind, boats }) => kind === "census" && boats.some((boat) => boat.takes_part));

/** The census to draw on the map: the one that runs, or the last one while the user has its results open. */
export const shownCensus = (store: TopicStore): Census | undefined =>
  censusIsRunning(store) || tabState.get("last census") ? store.get("census") : undefined;

/** For each cell of a grid over the area, the chance that a tag there would have been heard. Rows run southwards. */
export interface Cover {
  northWest: Place;
  southEast: Place;
  side: number;
  heard: Float32Array;
}

/** The chance of hearing one ping at that share of the range, as the boats take it. */
const chanceAt = (share: number): number => 1 / (1 + Math.exp(4.75 * (share - 1)));

export function coverOf({ area, fade_s }: Census, stops: CensusStop[], time: number): Cover {
  const side = 160;
  const northWest = { lat: Math.max(...area.map(({ lat }) => lat)), lon: Math.min(...area.map(({ lon }) => lon)) };
  const southEast = { lat: Math.min(...area.map(({ lat }) => lat)), lon: Math.max(...area.map(({ lon }) => lon)) };
  const rowOf = (lat: number): number => (side * (northWest.lat - lat)) / (northWest.lat - southEast.lat) - 0.5;
  const columnOf = (lon: number): number => (side * (lon - northWest.lon)) / (southEast.lon - northWest.lon) - 0.5;
  const unheard = new Float32Array(side * side).fill(1);
  for (const [lat, lon, ended, rangeM, pings] of stops) {
    const left = Math.exp(-Math.max(0, time - ended) / fade_s);
    const edge = displaced({ lat, lon }, rangeM, rangeM);
    const [row, column] = [rowOf(lat), columnOf(lon)];
    const [rows, columns] = [row - rowOf(edge.lat), columnOf(edge.lon) - column];
    // A table for each stop, since a small area has every cell within hearing of every stop.
    const missed = Array.from({ length: 64 }, (_, step) => {
      const chance = chanceAt(Math.sqrt((step + 0.5) / 16));
      return 1 - left * (pings < 1 ? pings * chance : 1 - (1 - chance) ** pings);
    });
    for (let y = Math.max(0, Math.ceil(row - 2 * rows)); y < Math.min(side, row + 2 * rows); y++) {
      for (let x = Math.max(0, Math.ceil(column - 2 * columns)); x < Math.min(side, column + 2 * columns); x++) {
        const step = Math.floor(16 * (((y - row) / rows) ** 2 + ((x - column) / columns) ** 2));
        unheard[y * side + x] = (unheard[y * side + x] ?? 1) * (missed[step] ?? 1);
      }
    }
  }
  return { northWest, southEast, side, heard: unheard.map((chance) => 1 - chance) };
}
