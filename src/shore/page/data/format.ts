import type { Place } from "./model";

export function fixed(value: number | null | undefined, decimals = 0): string {
  return value == null ? "–" : value.toFixed(decimals).replace(/^-(?=[0.]+$)/, "");
}

/** Rounds to three significant digits, but never rounds the whole part. */
export function threeDigits(value: number | null | undefined): string {
  return value == null ? "–" : Math.abs(value) >= 100 ? value.toFixed(0) : String(Number(value.toPrecision(3)));
}

export function formatDuration(seconds: number): string {
  if (seconds < 90) return `${Math.max(0, Math.round(seconds))} s`;
  if (seconds < 5400) return `${Math.round(seconds / 60)} min`;
  return seconds < 172_800 ? `${(seconds / 3600).toFixed(1)} h` : `${Math.round(seconds / 86_400)} days`;
}

export function formatLength(metres: number | null): string {
  if (metres === null) return "–";
  return metres < 1000 ? `${metres.toFixed(0)} m` : `${(metres / 1000).toFixed(1)} km`;
}

export function withSiPrefix(value: number, unit: string): string {
  const power = Math.min(3, Math.max(0, Math.floor(Math.log10(value || 1) / 3)));
  return `${threeDigits(value / 1000 ** power)} ${["", "k", "M", "G"][power]}${unit}`;
}

export function formatTime(time: number): string {
  return Math.abs(time) < 1e11 ? new Date(time * 1000).toISOString().slice(11, 19) : "–";
}

export const coordinates = (place: Place): string => `${place.lat.toFixed(5)}, ${place.lon.toFixed(5)}`;
