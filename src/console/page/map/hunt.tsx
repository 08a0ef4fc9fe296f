import type { VNode } from "preact";

import { useDraft } from "../kept";
import { live } from "../live";
import type { Place } from "../model";
import { Check, Field, numberIn, Swatch } from "../widgets";
import { Frame, type ToolProps, useSending, useSketch } from "./tool";

export function HuntTool({ surface, scene, close: hide }: ToolProps): VNode {
  const boats = scene.board.systems("boat");
  const [{ area, tags, interval, minutes, goesHome, names }, change, discard] = useDraft("hunt", {
    area: [] as Place[],
    tags: "",
    interval: "",
    minutes: "",
    goesHome: true,
    names: boats.filter((boat) => boat.position && boat.link?.path !== "").map(({ name }) => name),
  });
  const close = (): void => {
    discard();
    hide();
  };
  const { isSending, failures, send } = useSending(close);
  useSketch(surface, {
    handles: area,
    area,
    onClick: (place) => change({ area: [...area, place] }),
    onDrag: (moved, place) => change({ area: area.map((corner, index) => (index === moved ? place : corner)) }),
  });
  const chosen = tags.split(/[\s,;]+/).filter(Boolean);
  const heard = [...new Set(scene.board.all("detection").map(({ tag }) => String(tag)))].slice(0, 20);
  const toggled = (list: string[], item: string): string[] =>
    list.includes(item) ? list.filter((each) => each !== item) : [...list, item];
  const duration = numberIn(minutes);
  const details = {
    tags: chosen,
    area,
    interval_s: numberIn(interval),
    duration_s: typeof duration === "number" ? 60 * duration : duration,
    go_home: goesHome,
  };
  const actions = (
    <>
      {failures}
      <button
        class="primary"
        disabled={area.length < 3 || chosen.length === 0 || names.length === 0 || isSending}
        onClick={() => send(live.order(names, "hunt", details))}
      >
        Start the hunt
      </button>
    </>
  );
  return (
    <Frame title="Hunt" close={close} actions={actions}>
      <div class="row">
        <p class="quiet grow">
          {area.length < 3
            ? "Click the corners of the area to search."
            : `The area has ${area.length} corners. Drag one to move it.`}
        </p>
        <button class="small" disabled={area.length === 0} onClick={() => change({ area: area.slice(0, -1) })}>
          Undo
        </button>
      </div>
      <Field label="Tags, the most wanted first" placeholder="200, 201" value={tags} set={(tags) => change({ tags })} />
      <div class="figures">
        {heard.map((tag) => (
          <button
            key={tag}
            class="chip"
            aria-pressed={chosen.includes(tag)}
            onClick={() => change({ tags: toggled(chosen, tag).join(", ") })}
          >
            Tag {tag}
          </button>
        ))}
      </div>
      <div class="row even">
        <Field
          label="Longest ping interval, s"
          placeholder="the boat's own"
          value={interval}
          set={(interval) => change({ interval })}
          isNumber
        />
        <Field
          label="Ends after, min"
          placeholder="never"
          value={minutes}
          set={(minutes) => change({ minutes })}
          isNumber
        />
      </div>
      <Check on={goesHome} set={(goesHome) => change({ goesHome })}>
        Sail home when it ends
      </Check>
      <h2>Boats</h2>
      {boats.map(({ id, name }) => (
        <Check key={id} on={names.includes(name)} set={() => change({ names: toggled(names, name) })}>
          <Swatch id={id} /> {name}
        </Check>
      ))}
    </Frame>
  );
}
