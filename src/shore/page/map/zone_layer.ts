import type { Place, ZoneSet } from "../data/model";
import type { Painter } from "./painter";

const colour = "#b3261e";

/** Shades all that is forbidden: the keep-out zones, and what lies outside the operating area. */
export function drawZones(painter: Painter, { area, keep_outs }: ZoneSet, isDraft: boolean): void {
  const dash = isDraft ? [7, 5] : [];
  if (area.length > 2) painter.shadeOutside(area, `${colour}18`);
  painter.line(area, { colour, width: 2.5, dash }, true);
  for (const { corners } of keep_outs) painter.line(corners, { colour, width: 2, dash, fill: `${colour}30` }, true);
}

/** Each keep-out zone's name, at its northernmost corner. */
export function zoneLabels({ keep_outs }: ZoneSet): [Place, string, string][] {
  return keep_outs.flatMap(({ name, corners }): [Place, string, string][] => {
    const [top] = [...corners].sort((a, b) => b.lat - a.lat);
    return top ? [[top, name, colour]] : [];
  });
}
