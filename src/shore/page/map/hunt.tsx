import type { ComponentChildren, VNode } from "preact";

import { clock, distance } from "../format";
import { useDraft } from "../kept";
import { live } from "../live";
import type { Hunt, Place } from "../model";
import type { Scene } from "../scene";
import { Check, Field, numberIn, Swatch } from "../widgets";
import { changeHunt, huntsOf } from "./hunts";
import { Frame, type ToolProps, useSending, useSketch } from "./tool";

/** As they are drawn and typed. */
interface Terms {
  area: Place[];
  tags: string;
  interval: string;
  minutes: string;
  goesHome: boolean;
}

const tagsIn = (text: string): string[] => text.split(/[\s,;]+/).filter(Boolean);
const isWhole = ({ area, tags }: Terms): boolean => area.length >= 3 && tagsIn(tags).length > 0;
const toggled = (list: string[], item: string): string[] =>
  list.includes(item) ? list.filter((each) => each !== item) : [...list, item];

function detailsOf(terms: Terms): Record<string, unknown> {
  const minutes = numberIn(terms.minutes);
  return {
    tags: tagsIn(terms.tags),
    area: terms.area,
    interval_s: numberIn(terms.interval),
    duration_s: typeof minutes === "number" ? 60 * minutes : minutes,
    go_home: terms.goesHome,
  };
}

/** With a new corner in the side that it lengthens least. */
function withCorner(area: Place[], corner: Place): Place[] {
  const added = area.map((from, index) => {
    const to = area[(index + 1) % area.length] ?? from;
    return distance(from, corner) + distance(corner, to) - distance(from, to);
  });
  const after = added.indexOf(Math.min(...added)) + 1;
  return [...area.slice(0, after), corner, ...area.slice(after)];
}

const moved = (area: Place[], index: number, place: Place): Place[] =>
  area.map((corner, each) => (each === index ? place : corner));

function TermFields(props: {
  scene: Scene;
  terms: Terms;
  change: (terms: Partial<Terms>) => void;
  end: { label: string; placeholder: string };
  children: ComponentChildren;
}): VNode {
  const { terms, change } = props;
  const chosen = tagsIn(terms.tags);
  const heard = [...new Set(props.scene.board.all("detection").map(({ tag }) => String(tag)))].slice(0, 20);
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
          value={terms.interval}
          set={(interval) => change({ interval })}
          isNumber
        />
        <Field {...props.end} value={terms.minutes} set={(minutes) => change({ minutes })} isNumber />
      </div>
      <Check on={terms.goesHome} set={(goesHome) => change({ goesHome })}>
        Sail home when it ends
      </Check>
    </>
  );
}

export function HuntTool({ surface, scene, close: hide }: ToolProps): VNode {
  const boats = scene.board.systems("boat");
  const [terms, change, discard] = useDraft("hunt", {
    area: [] as Place[],
    tags: "",
    interval: "",
    minutes: "",
    goesHome: true,
    names: boats.filter((boat) => boat.position && boat.link?.path !== "").map(({ name }) => name),
  });
  const { area, names } = terms;
  const close = (): void => {
    discard();
    hide();
  };
  const { isSending, failures, send } = useSending(close);
  useSketch(surface, {
    handles: area,
    area,
    onClick: (place) => change({ area: [...area, place] }),
    onDrag: (index, place) => change({ area: moved(area, index, place) }),
  });
  const leaving = huntsOf(scene.board)
    .flatMap((hunt) => hunt.boats)
    .filter((boat) => boat.takes_part && names.includes(boat.name));
  const actions = (
    <>
      {failures}
      <button
        class="primary"
        disabled={!isWhole(terms) || names.length === 0 || isSending}
        onClick={() => send(live.order(names, "hunt", detailsOf(terms)))}
      >
        Start the hunt
      </button>
    </>
  );
  return (
    <Frame title="Hunt" close={close} actions={actions}>
      <TermFields scene={scene} terms={terms} change={change} end={{ label: "Ends after, min", placeholder: "never" }}>
        <button class="small" disabled={area.length === 0} onClick={() => change({ area: area.slice(0, -1) })}>
          Undo
        </button>
      </TermFields>
      <h2>Boats</h2>
      {boats.map(({ id, name }) => (
        <Check key={id} on={names.includes(name)} set={() => change({ names: toggled(names, name) })}>
          <Swatch id={id} /> {name}
        </Check>
      ))}
      {leaving.length > 0 && (
        <p class="quiet">
          This takes {leaving.map(({ name }) => name).join(", ")} out of a running hunt. To keep what it has searched,
          change that hunt instead.
        </p>
      )}
    </Frame>
  );
}

function ChangeForm({ surface, scene, close: hide, hunt }: ToolProps & { hunt: Hunt }): VNode {
  const present: Terms = {
    area: hunt.area,
    tags: hunt.tags.join(", "),
    interval: String(hunt.interval_s ?? ""),
    minutes: "",
    goesHome: hunt.go_home,
  };
  const [terms, change, discard] = useDraft(`hunt/${hunt.id}`, { ...present, isRedrawn: false });
  const { area, isRedrawn } = terms;
  const close = (): void => {
    discard();
    hide();
  };
  const { isSending, failures, send } = useSending(close);
  useSketch(surface, {
    handles: area,
    area,
    onClick: (place) => change({ area: isRedrawn ? [...area, place] : withCorner(area, place) }),
    onDrag: (index, place) => change({ area: moved(area, index, place) }),
  });
  // Only what differs is sent, so that it cannot undo what someone else has changed meanwhile.
  const before = detailsOf(present);
  const changes = Object.entries(detailsOf(terms)).filter(([name, value]) =>
    name === "duration_s" ? terms.minutes.trim() !== "" : JSON.stringify(value) !== JSON.stringify(before[name]),
  );
  const actions = (
    <>
      {failures}
      <div class="row even">
        <button
          disabled={isSending || (hunt.ends !== null && hunt.ends <= scene.now)}
          onClick={() => send(changeHunt(scene.board, hunt, { duration_s: 1, go_home: terms.goesHome }))}
        >
          End it now
        </button>
        <button
          class="primary"
          disabled={!isWhole(terms) || changes.length === 0 || isSending}
          onClick={() => send(changeHunt(scene.board, hunt, Object.fromEntries(changes)))}
        >
          Change the hunt
        </button>
      </div>
    </>
  );
  const end = { label: "Ends in, min; 0 for never", placeholder: hunt.ends ? `at ${clock(hunt.ends)} UTC` : "never" };
  return (
    <Frame title="Change the hunt" close={close} actions={actions}>
      <TermFields scene={scene} terms={terms} change={change} end={end}>
        {isRedrawn && area.length > 0 ? (
          <button class="small" onClick={() => change({ area: area.slice(0, -1) })}>
            Undo
          </button>
        ) : (
          <button class="small" disabled={isRedrawn} onClick={() => change({ area: [], isRedrawn: true })}>
            Draw anew
          </button>
        )}
      </TermFields>
      <p class="quiet">
        The boats keep what they have searched, and stay with a fish whose tag is still wanted. One that is out of reach
        gets the change when it is back.
      </p>
    </Frame>
  );
}

export function ChangeHuntTool(props: ToolProps & { id: string }): VNode {
  const hunt = huntsOf(props.scene.board).find(({ id }) => id === props.id);
  if (hunt) return <ChangeForm {...props} hunt={hunt} />;
  return (
    <Frame title="Change the hunt" close={props.close} actions={null}>
      <p class="quiet">The station does not know of this hunt now. It may be over.</p>
    </Frame>
  );
}
