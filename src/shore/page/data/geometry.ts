import type { Place } from "./model";

export const degrees = (radians: number): number => (radians * 180) / Math.PI;
export const radians = (angle: number): number => (angle * Math.PI) / 180;
export const fromRadians = (lat: number, lon: number): Place => ({ lat: degrees(lat), lon: degrees(lon) });

/** In metres. It treats the earth as flat, which is accurate enough within a working area. */
export function distance(from: Place, to: Place): number {
  return 111_320 * Math.hypot(to.lat - from.lat, (to.lon - from.lon) * Math.cos(radians(from.lat)));
}

/** The place that many metres north and east, on the same flat earth. */
export function displaced(from: Place, north: number, east: number): Place {
  return { lat: from.lat + north / 111_320, lon: from.lon + east / (111_320 * Math.cos(radians(from.lat))) };
}

/** What the corners enclose, in km², on the same flat earth. */
export function areaKm2(corners: Place[]): number {
  const twice = corners.reduce((sum, from, index) => {
    const to = corners[(index + 1) % corners.length] ?? from;
    return sum + (to.lon - from.lon) * (to.lat + from.lat);
  }, 0);
  return (Math.abs(twice) / 2) * 111.32 ** 2 * Math.cos(radians(corners[0]?.lat ?? 0));
}
