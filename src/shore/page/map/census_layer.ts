import { censusIsRunning, type Cover, coverOf, shownCensus } from "../data/census";
import { fishColour } from "../data/colours";
import type { CensusStop, Place } from "../data/model";
import type { Scene } from "../data/scene";
import type { Painter } from "./painter";

const hotSpotShape = "M0-9L2.600-3 9-2.800 4.200 1.400 5.600 7.700 0 4.400-5.600 7.700-4.200 1.400-9-2.800-2.600-3z";

export function drawHotSpots(painter: Painter, places: Place[]): void {
  for (const place of places) {
    painter.circles([place], 200 * painter.pxPerMetre, { colour: "#b45309", width: 1.2, dash: [3, 4] });
    painter.symbol(place, hotSpotShape, 0, { colour: "#fff", width: 1, fill: "#d97706" });
  }
}

/** Steps of a fifth are easier to tell apart than a smooth shade. */
function pictureOf({ side, heard }: Cover): HTMLCanvasElement {
  const canvas = Object.assign(document.createElement("canvas"), { width: side, height: side });
  const pixels = new ImageData(side, side);
  heard.forEach((chance, index) => pixels.data.set([22, 140, 110, 24 * Math.round(5 * chance)], 4 * index));
  canvas.getContext("2d")?.putImageData(pixels, 0, 0);
  return canvas;
}

/** The map is drawn many times a second, and the cover changes about once a minute. */
let drawn: { stops: CensusStop[]; key: string; cover: Cover; picture: HTMLCanvasElement } | undefined;
const noStops: CensusStop[] = [];

/** The census's area, shaded by how well it has been listened to, with its hot spots and where tags were located. */
export function drawCensus(painter: Painter, { store, now }: Scene, showsCover: boolean): void {
  const census = shownCensus(store);
  if (!census) return;
  const stops = store.get("census-stops") ?? noStops;
  // A census that is over is shown as it was at its last stop.
  const time = censusIsRunning(store) ? now : Math.max(...stops.map((stop) => stop[2]));
  const key = JSON.stringify([census.area, census.fade_s, Math.floor(time / 300)]);
  if (showsCover) {
    if (drawn?.stops !== stops || drawn.key !== key) {
      const cover = coverOf(census, stops, time);
      drawn = { stops, key, cover, picture: pictureOf(cover) };
    }
    painter.image(drawn.picture, drawn.cover.northWest, drawn.cover.southEast, census.area);
  }
  painter.line(census.area, { colour: "#1d7268", width: 1.5, dash: [10, 7] }, true);
  drawHotSpots(painter, census.hot_spots ?? []);
  for (const { state, lat, lon } of census.findings) {
    if (state === "located" && lat !== undefined && lon !== undefined)
      painter.circles([{ lat, lon }], 4, { colour: "#fff", width: 1.5, fill: fishColour });
  }
}
