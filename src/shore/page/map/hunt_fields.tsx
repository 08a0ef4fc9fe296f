import type { ComponentChildren, VNode } from "preact";

import { distance } from "../data/geometry";
import type { Place } from "../data/model";
import type { Scene } from "../data/scene";
import { fishLabel } from "../data/tags";
import { Checkbox, Field, parseNumber } from "../widgets/inputs";

/** A hunt's settings, as the user has drawn and typed them. */
export interface HuntSettings {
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
  const minutes = parseNumber(terms.minutes);
  return {
    tags: tagsIn(terms.tags),
    area: terms.area,
    interval_s: parseNumber(terms.interval),
    duration_s: typeof minutes === "number" ? 60 * minutes : minutes,
    go_home: terms.goesHome,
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

export const moved = (area: Place[], index: number, place: Place): Place[] =>
  area.map((corner, each) => (each === index ? place : corner));

export function HuntFields(props: {
  scene: Scene;
  terms: HuntSettings;
  change: (terms: Partial<HuntSettings>) => void;
  end: { label: string; placeholder: string };
  children: ComponentChildren;
}): VNode {
  const { terms, change } = props;
  const chosen = tagsIn(terms.tags);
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
            : `The area has ${terms.area.length} corners. Drag one to move it.`}
        </p>
        {props.children}
      </div>
      <Field
        label="Tags, the most wanted first"
        placeholder="200, S256-201"
        value={terms.tags}
        set={(tags) => change({ tags })}
      />
      <div class="figures">
        {offered.map((tag) => (
          <button
            key={tag}
            class="chip"
            title={tag}
            aria-pressed={chosen.includes(tag)}
            onClick={() => change({ tags: toggled(chosen, tag).join(", ") })}
          >
            {fishLabel(store, tag)}
          </button>
        ))}
      </div>
      <div class="row even">
        <Field
          label="Longest ping interval, s"
          placeholder="the boat's own"
          value={terms.interval}
          set={(interval) => change({ interval })}
          isNumber
        />
        <Field {...props.end} value={terms.minutes} set={(minutes) => change({ minutes })} isNumber />
      </div>
      <Checkbox on={terms.goesHome} set={(goesHome) => change({ goesHome })}>
        Sail home when it ends
      </Checkbox>
    </>
  );
}
