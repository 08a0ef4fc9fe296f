import L from "leaflet";

import { ApiError, request } from "../data/api";
import type { Place } from "../data/model";

export interface ChartInfo {
  name: string;
  digest: string;
  least_depth_m: number;
  south_west: Place;
  north_east: Place;
}

interface Feature {
  kind: string;
  dimension: number;
  depth_m: number | null;
  blocks: boolean;
  paths: number[][];
  name?: string;
  middle?: [number, number];
}

const tilePx = 512;
const ink = "#33424d";

/** As on a paper chart, shallower water is bluer. The colour changes sharply at the least depth that boats need. */
function waterColour({ depth_m: depth, blocks }: Feature): string {
  if (depth === null) return "#d5d9dc";
  if (depth < 0) return "#b9d1ac";
  if (blocks) return depth < 2 ? "#8cc1e4" : "#a9d3ee";
  return depth < 10 ? "#d3e9f6" : depth < 20 ? "#e0f0f9" : depth < 50 ? "#ecf6fb" : "#f7fbfd";
}

function outline(paths: number[][]): Path2D {
  const shape = new Path2D();
  for (const path of paths) {
    for (let i = 0; i < path.length; i += 2) shape[i === 0 ? "moveTo" : "lineTo"](path[i] ?? 0, path[i + 1] ?? 0);
  }
  return shape;
}

const symbols: Record<string, [shape: string, colour: string]> = {
  buoy: ["M0-6 4 0 0 6-4 0z", "#d99400"],
  beacon: ["M0-7 5 4-5 4z", "#d99400"],
  light: ["M0 0 11 5 7 10z", "#b0308c"],
  structure: ["M-2-2h4v4h-4z", ink],
  land: ["M-2-2h4v4h-4z", "#9c8b57"],
};

function paintPoint(painter: CanvasRenderingContext2D, feature: Feature, [x = 0, y = 0]: number[]): void {
  const symbol = symbols[feature.kind];
  painter.translate(x, y);
  if (feature.kind === "sounding") {
    painter.font = "italic 11px sans-serif";
    painter.fillStyle = "#6d7f8c";
    painter.fillText(String(feature.depth_m), 0, 4);
  } else if (symbol) {
    painter.fillStyle = symbol[1];
    painter.fill(new Path2D(symbol[0]));
  } else {
    painter.strokeStyle = feature.blocks ? ink : "#a3b1bb";
    painter.lineWidth = 1.3;
    painter.stroke(new Path2D("M-4 0h8M0-4v8"));
  }
  painter.translate(-x, -y);
}

function paint(painter: CanvasRenderingContext2D, features: Feature[]): void {
  painter.lineJoin = "round";
  painter.textAlign = "center";
  const stroke = (shape: Path2D, colour: string, width: number): void => {
    [painter.strokeStyle, painter.lineWidth] = [colour, width];
    painter.stroke(shape);
  };
  const fill = (shape: Path2D, colour: string): void => {
    painter.fillStyle = colour;
    painter.fill(shape, "evenodd");
  };
  const land = features.filter(({ kind, dimension }) => kind === "land" && dimension === 2);
  for (const feature of features) {
    const shape = outline(feature.paths);
    // All the coast is drawn first and then half covered, which leaves no line where two pieces of land meet.
    if (feature === land[0]) for (const piece of land) stroke(outline(piece.paths), "#9c8b57", 2.6);
    if (feature.dimension === 0) {
      for (const path of feature.paths) paintPoint(painter, feature, path);
    } else if (feature.kind === "depth-area" || land.includes(feature)) {
      const colour = feature.kind === "land" ? "#efe3bd" : waterColour(feature);
      if (feature.dimension === 2) fill(shape, colour);
      stroke(shape, colour, 0.8);
    } else if (feature.blocks) {
      const colour = feature.kind === "keep-out" ? "#b0308c" : ink;
      if (feature.dimension === 2) fill(shape, `${colour}22`);
      stroke(shape, colour, feature.kind === "structure" ? 2.5 : 1.2);
    }
  }
  painter.font = "italic 12px sans-serif";
  painter.fillStyle = "#655a38";
  for (const { name, middle } of features) if (name && middle) painter.fillText(name, middle[0], middle[1] + 4);
}

/** The station's own chart, painted from its vector tiles. */
export class ChartLayer extends L.GridLayer {
  constructor(private readonly info: ChartInfo) {
    const corner = (place: Place): L.LatLngTuple => [place.lat, place.lon];
    super({ tileSize: tilePx, maxZoom: 20, bounds: L.latLngBounds(corner(info.south_west), corner(info.north_east)) });
  }

  protected override createTile({ x, y, z }: L.Coords, done: L.DoneCallback): HTMLElement {
    const tile = document.createElement("canvas");
    const ratio = Math.min(Math.max(devicePixelRatio, 1.5), 2);
    tile.width = tile.height = Math.round(tilePx * ratio);
    const load = (): void =>
      void request<Feature[]>(`/api/chart/${z}/${x}/${y}?chart=${encodeURIComponent(this.info.digest)}`).then(
        (features) => {
          const painter = tile.getContext("2d") as CanvasRenderingContext2D;
          painter.scale(tile.width / tilePx, tile.width / tilePx);
          paint(painter, features);
          done(undefined, tile);
        },
        (error: Error) => {
          const mayPass = error instanceof ApiError && (error.status === 0 || error.status === 503);
          if (mayPass && tile.isConnected) setTimeout(load, 1500);
          else done(error, tile);
        },
      );
    load();
    return tile;
  }
}
