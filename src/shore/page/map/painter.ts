import type L from "leaflet";

import { radians } from "../data/geometry";
import type { Place } from "../data/model";

export interface Stroke {
  colour: string;
  width?: number;
  dash?: number[];
  fill?: string;
  alpha?: number;
}

type Box = [left: number, top: number, right: number, bottom: number];

/** Draws in degrees and metres on a canvas that covers the map. */
export class Painter {
  readonly pxPerMetre: number;
  private readonly taken: Box[] = [];

  constructor(
    private readonly map: L.Map,
    private readonly context: CanvasRenderingContext2D,
  ) {
    this.pxPerMetre = (256 * 2 ** map.getZoom()) / (40_075_017 * Math.cos(radians(map.getCenter().lat)));
    context.lineJoin = context.lineCap = "round";
  }

  // Leaflet's own shortcut rounds to whole pixels, which makes slow boats jitter.
  at(place: Place): L.Point {
    return this.map
      .project([place.lat, place.lon])
      .subtract(this.map.getPixelOrigin())
      .subtract(this.map.containerPointToLayerPoint([0, 0]));
  }

  line(places: Place[], stroke: Stroke, isClosed = false): void {
    const path = this.pathThrough(places);
    if (isClosed) path.closePath();
    this.draw(path, stroke);
  }

  /** Fills all of the map that lies outside a polygon. */
  shadeOutside(places: Place[], fill: string): void {
    const path = this.pathThrough(places);
    const { x, y } = this.map.getSize();
    path.closePath();
    path.rect(0, 0, x, y);
    Object.assign(this.context, { globalAlpha: 1, fillStyle: fill }).fill(path, "evenodd");
  }

  /** Fills them as one shape, so that overlaps are no darker. */
  circles<Middle extends Place>(places: Middle[], radius: number | ((place: Middle) => number), stroke: Stroke): void {
    const path = new Path2D();
    for (const place of places) {
      const { x, y } = this.at(place);
      const radiusPx = typeof radius === "number" ? radius : radius(place);
      path.moveTo(x + radiusPx, y);
      path.arc(x, y, radiusPx, 0, 2 * Math.PI);
    }
    this.draw(path, stroke);
  }

  /** Draws an SVG path, given in pixels, rotated so that its top points along the bearing. */
  symbol(place: Place, shape: string, bearingDeg: number, stroke: Stroke, scale = 1): void {
    const { x, y } = this.at(place);
    const path = new Path2D();
    path.addPath(new Path2D(shape), new DOMMatrix().translate(x, y).rotate(bearingDeg).scale(scale));
    this.draw(path, stroke);
  }

  /** Stretches a picture between two corners, and shows what of it lies inside a polygon. */
  image(picture: CanvasImageSource, northWest: Place, southEast: Place, within: Place[]): void {
    const { context } = this;
    const [from, to] = [this.at(northWest), this.at(southEast)];
    context.save();
    context.clip(this.pathThrough(within));
    context.globalAlpha = 1;
    context.drawImage(picture, from.x, from.y, to.x - from.x, to.y - from.y);
    context.restore();
  }

  /** Keeps labels off a symbol. */
  reserve(place: Place): void {
    const { x, y } = this.at(place);
    this.taken.push([x - 10, y - 10, x + 10, y + 10]);
  }

  /** Draws the text on the first free side of the place, or not at all if no side is free. */
  label(place: Place, text: string, colour: string): void {
    const { context } = this;
    const { x, y } = this.at(place);
    context.font = `600 13px ${getComputedStyle(document.body).fontFamily}`;
    const width = context.measureText(text).width;
    const sides: [number, number][] = [
      [22, -8],
      [-22 - width, -8],
      [-width / 2, -38],
      [-width / 2, 22],
      [14, -26],
      [-14 - width, 12],
      [14, 12],
      [-14 - width, -26],
    ];
    const box = sides
      .map(([dx, dy]): Box => [x + dx, y + dy, x + dx + width, y + dy + 16])
      .find(([l, t, r, b]) =>
        this.taken.every((other) => r < other[0] || l > other[2] || b < other[1] || t > other[3]),
      );
    if (!box) return;
    this.taken.push(box);
    Object.assign(context, { globalAlpha: 1, lineWidth: 4, strokeStyle: "#ffffffe0", fillStyle: colour });
    context.setLineDash([]);
    context.strokeText(text, box[0], box[3] - 3);
    context.fillText(text, box[0], box[3] - 3);
  }

  private pathThrough(places: Place[]): Path2D {
    const path = new Path2D();
    for (const { x, y } of places.map((place) => this.at(place))) path.lineTo(x, y);
    return path;
  }

  private draw(path: Path2D, { colour, width = 2, dash = [], fill, alpha = 1 }: Stroke): void {
    const { context } = this;
    Object.assign(context, { globalAlpha: alpha, strokeStyle: colour, lineWidth: width, fillStyle: fill });
    context.setLineDash(dash);
    if (fill) context.fill(path);
    if (width > 0) context.stroke(path);
  }
}
