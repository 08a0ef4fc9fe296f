import { distance } from "./geometry";
import type { Fish, ItemTypes, Place, System } from "./model";

export type Trail = [time: number, lat: number, lon: number][];

const longestTrail = 1000;
const shortestStepM = 4;

/** The latest version of each item in one topic of the stream. The station reuses keys, which limits its size. */
export class TopicStore {
  readonly trails = new Map<string, Trail>();
  private readonly kinds = new Map<string, Map<string, unknown>>();

  apply(items: Record<string, unknown>, time: number): void {
    for (const [key, value] of Object.entries(items)) {
      const [kind = "", ...rest] = key.split("/");
      const ofKind = this.kinds.get(kind) ?? new Map<string, unknown>();
      if (value === null) {
        ofKind.delete(rest.join("/"));
        this.trails.delete(key);
        continue;
      }
      this.kinds.set(kind, ofKind.set(rest.join("/"), value));
      const place = kind === "system" ? (value as System).position : kind === "fish" ? (value as Fish) : undefined;
      if (place) this.extendTrail(key, place, time);
    }
  }

  get<Kind extends keyof ItemTypes>(kind: Kind, id: string | number = ""): ItemTypes[Kind] | undefined {
    return this.kinds.get(kind)?.get(String(id)) as ItemTypes[Kind] | undefined;
  }

  entries<Kind extends keyof ItemTypes>(kind: Kind): [string, ItemTypes[Kind]][] {
    return [...(this.kinds.get(kind) ?? [])] as [string, ItemTypes[Kind]][];
  }

  all<Kind extends keyof ItemTypes>(kind: Kind): ItemTypes[Kind][] {
    return [...(this.kinds.get(kind)?.values() ?? [])] as ItemTypes[Kind][];
  }

  systems(kind?: System["kind"]): System[] {
    return this.all("system")
      .filter((system) => !kind || system.kind === kind)
      .sort((a, b) => a.id - b.id);
  }

  /** Each new ship has a new key, so old ships would pile up. */
  forgetShipsBefore(time: number): void {
    for (const [id, ship] of this.entries("ship")) if (ship.heard < time) this.kinds.get("ship")?.delete(id);
  }

  private extendTrail(key: string, place: Place, time: number): void {
    const trail = this.trails.get(key) ?? [];
    const last = trail[trail.length - 1];
    if (last && distance({ lat: last[1], lon: last[2] }, place) < shortestStepM) return;
    if (trail.push([time, place.lat, place.lon]) > longestTrail) trail.shift();
    this.trails.set(key, trail);
  }
}
