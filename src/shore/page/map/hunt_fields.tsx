import type { ComponentChildren, VNode } from "preact";

import { threeDigits } from "../data/format";
import { areaKm2, distance } from "../data/geometry";
import type { Hunt, Place } from "../data/model";
import type { Scene } from "../data/scene";
import { fishLabel } from "../data/tags";
import { Checkbox, Field, parseNumber } from "../widgets/inputs";
import { CensusFields, type CensusSettings } from "./census_fields";
import type { Sketch } from "./fleet_map";

/** The settings of a hunt or a census, as the user has drawn and typed them. */
export interface HuntSettings extends CensusSettings {
  kind: Hunt["kind"];
  area: Place[];
  tags: string;
  interval: string;
  minutes: string;
  goesHome: boolean;
}

const tagsIn = (text: string): string[] => text.split(/[\s,;]+/).filter(Boolean);
export const isComplete = ({ area, tags }: HuntSettings): boolean => area.length >= 3 && tagsIn(tags).length > 0;
export const toggled = (list: string[], item: string): string[] =>
  list.includes(item) ? list.filter((each) => each !== item) : [...list, item];

export function detailsOf(terms: HuntSettings): Record<string, unknown> {
  const seconds = (text: string, each: number): number | string => {
    const count = parseNumber(text);
    return typeof count === "number" ? each * count : count;
  };
  const { hotSpots, shore, fadeHours } = terms;
  return {
    tags: tagsIn(terms.tags),
    area: terms.area,
    interval_s: parseNumber(terms.interval),
    duration_s: seconds(terms.minutes, 60),
    go_home: terms.goesHome,
    ...(terms.kind === "census" && {
      hot_spots: hotSpots,
      shore: parseNumber(shore),
      fade_s: seconds(fadeHours, 3600),
    }),
  };
}

/** Inserts the corner into the side of the area that it lengthens least. */
export function withCorner(area: Place[], corner: Place): Place[] {
  const added = area.map((from, index) => {
    const to = area[(index + 1) % area.length] ?? from;
    return distance(from, corner) + distance(corner, to) - distance(from, to);
  });
  const after = added.indexOf(Math.min(...added)) + 1;
  return [...area.slice(0, after), corner, ...area.slice(after)];
}

const moved = (area: Place[], index: number, place: Place): Place[] =>
  area.map((corner, each) => (each === index ? place : corner));

/** The area and the hot spots on the map, with a handle on each. `add` gives the area with one more corner. */
export function sketchOf(
  terms: HuntSettings,
  change: (terms: Partial<HuntSettings>) => void,
  add: (corner: Place) => Place[],
): Sketch {
  const { area, hotSpots } = terms;
  return {
    handles: [...area, ...hotSpots],
    area,
    hotSpots,
    onClick: (place) => change(terms.marksHotSpots ? { hotSpots: [...hotSpots, place] } : { area: add(place) }),
    onDrag: (index, place) =>
      change(
        index < area.length
          ? { area: moved(area, index, place) }
          : { hotSpots: moved(hotSpots, index - area.length, place) },
      ),
  };
}

const wholeChoices = new Map([
  ["any", "Any tag"],
  ["sheet", "The sheet's tags"],
]);

export function HuntFields(props: {
  scene: Scene;
  terms: HuntSettings;
  change: (terms: Partial<HuntSettings>) => void;
  end: { label: string; placeholder: string };
  children: ComponentChildren;
}): VNode {
  const { terms, change } = props;
  const chosen = tagsIn(terms.tags);
  const isCensus = terms.kind === "census";
  const listed = chosen.filter((tag) => !wholeChoices.has(tag));
  const { store } = props.scene;
  const offered = [...new Set([...store.all("detection"), ...store.all("tag")].map(({ tag }) => String(tag)))].slice(
    0,
    20,
  );
  return (
    <>
      <div class="row">
        <p class="quiet grow">
          {terms.area.length < 3
            ? "Click the corners of the area to search."
            : `The area has ${terms.area.length} corners and ${threeDigits(areaKm2(terms.area))} km². Drag a corner to move it.`}
        </p>
        {props.children}
      </div>
      <Field
        label={isCensus ? "Tags: any, sheet, or a list" : "Tags, the most wanted first"}
        placeholder="200, S256-201"
        value={terms.tags}
        set={(tags) => change({ tags })}
      />
      <div class="figures">
        {[...(isCensus ? wholeChoices : [])].map(([word, label]) => (
          <button key={word} class="chip" aria-pressed={chosen.includes(word)} onClick={() => change({ tags: word })}>
            {label}
          </button>
        ))}
        {offered.map((tag) => (
          <button
            key={tag}
            class="chip"
            title={tag}
            aria-pressed={chosen.includes(tag)}
            onClick={() => change({ tags: toggled(listed, tag).join(", ") })}
          >
            {fishLabel(store, tag)}
          </button>
        ))}
      </div>
      <div class="row even">
        <Field
          label="Longest ping interval, s"
          placeholder="from the sheet, or 90"
          value={terms.interval}
          set={(interval) => change({ interval })}
          isNumber
        />
        <Field {...props.end} value={terms.minutes} set={(minutes) => change({ minutes })} isNumber />
      </div>
      {isCensus && <CensusFields terms={terms} change={change} />}
      <Checkbox on={terms.goesHome} set={(goesHome) => change({ goesHome })}>
        Sail home when it ends
      </Checkbox>
    </>
  );
}
