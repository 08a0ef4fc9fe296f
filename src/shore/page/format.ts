import type { Place, System } from "./model";

export const degrees = (radians: number): number => (radians * 180) / Math.PI;
export const radians = (angle: number): number => (angle * Math.PI) / 180;
export const fromRadians = (lat: number, lon: number): Place => ({ lat: degrees(lat), lon: degrees(lon) });

/** In metres; good within a working area. */
export function distance(from: Place, to: Place): number {
  return 111_320 * Math.hypot(to.lat - from.lat, (to.lon - from.lon) * Math.cos(radians(from.lat)));
}

export function fixed(value: number | null | undefined, decimals = 0): string {
  return value == null ? "–" : value.toFixed(decimals).replace(/^-(?=[0.]+$)/, "");
}

/** Three digits or so, whatever the size. */
export function brief(value: number | null | undefined): string {
  return value == null ? "–" : Math.abs(value) >= 100 ? value.toFixed(0) : String(Number(value.toPrecision(3)));
}

export function span(seconds: number): string {
  if (seconds < 90) return `${Math.max(0, Math.round(seconds))} s`;
  if (seconds < 5400) return `${Math.round(seconds / 60)} min`;
  return seconds < 172_800 ? `${(seconds / 3600).toFixed(1)} h` : `${Math.round(seconds / 86_400)} days`;
}

export function length(metres: number | null): string {
  if (metres === null) return "–";
  return metres < 1000 ? `${metres.toFixed(0)} m` : `${(metres / 1000).toFixed(1)} km`;
}

export function scaled(value: number, unit: string): string {
  const power = Math.min(3, Math.max(0, Math.floor(Math.log10(value || 1) / 3)));
  return `${brief(value / 1000 ** power)} ${["", "k", "M", "G"][power]}${unit}`;
}

export function clock(time: number): string {
  return Math.abs(time) < 1e11 ? new Date(time * 1000).toISOString().slice(11, 19) : "–";
}

export const coordinates = (place: Place): string => `${place.lat.toFixed(5)}, ${place.lon.toFixed(5)}`;

// Okabe and Ito's colours, darkened where sunlight would wash them out.
const palette = ["#0072b2", "#d55e00", "#008561", "#7a4fb5", "#a67400", "#2b8fc9", "#8c564b", "#50606b"];
export const colourOf = (id: number): string => palette[id % palette.length] ?? "#000";
export const fishColour = "#c2185b";

/** A node reports only every ten seconds. */
export function isStale(system: System, heard: number | null | undefined, now: number): boolean {
  return heard == null || now - heard > (system.kind === "boat" ? 6 : 25);
}

/** The station's own link task tells of each peer every second. */
export const linkIsStale = (system: System, now: number): boolean => now - (system.link?.heard ?? 0) > 6;
