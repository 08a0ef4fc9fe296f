import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";

import { fixed } from "../data/format";
import { live } from "../data/live";
import type { System } from "../data/model";
import { Checkbox } from "../widgets/inputs";

interface Stick {
  throttle: number;
  turn: number;
}

const centred: Stick = { throttle: 0, turn: 0 };
const keys: Record<string, Stick> = {};
for (const code of ["ArrowUp", "KeyW"]) keys[code] = { throttle: 1, turn: 0 };
for (const code of ["ArrowDown", "KeyS"]) keys[code] = { throttle: -1, turn: 0 };
for (const code of ["ArrowLeft", "KeyA"]) keys[code] = { throttle: 0, turn: -1 };
for (const code of ["ArrowRight", "KeyD"]) keys[code] = { throttle: 0, turn: 1 };

const limited = (value: number): number => Math.max(-1, Math.min(1, value));
const isPushed = (stick: Stick): boolean => stick.throttle !== 0 || stick.turn !== 0;

function gamepadStick(): Stick {
  const axes = navigator.getGamepads?.().find((pad) => pad?.connected)?.axes ?? [];
  const beyondSlack = (value = 0): number => Math.sign(value) * Math.max(0, (Math.abs(value) - 0.15) / 0.85);
  return { throttle: -beyondSlack(axes[1]), turn: beyondSlack(axes[0]) };
}

/** Shown while this page steers a boat. It releases the helm when it is unmounted or the page loses focus. */
export function Steering({ boat }: { boat: System }): VNode {
  const [shown, setShown] = useState(centred);
  const [power, setPower] = useState(60);
  const [overrides, setOverrides] = useState(false);
  const touched = useRef(centred);
  const settings = useRef({ power, overrides });
  settings.current = { power, overrides };

  useEffect(() => {
    const held = new Set<string>();
    let hasLetGo = false;
    // The stick must be seen at rest first, so that a gamepad lying under something cannot start the boat.
    let padWasCentred = false;
    const send = (): void => {
      if (hasLetGo) return;
      const pad = gamepadStick();
      padWasCentred ||= !isPushed(pad);
      const sum = (axis: keyof Stick): number =>
        limited([...held].reduce((total, code) => total + (keys[code]?.[axis] ?? 0), 0));
      const typed = { throttle: sum("throttle"), turn: sum("turn") };
      const stick = [touched.current, typed, padWasCentred ? pad : centred].find(isPushed) ?? centred;
      const share = settings.current.power / 100;
      setShown(stick);
      live.send({
        do: "steer",
        throttle: stick.throttle * share,
        turn: 0.6 * stick.turn * share,
        override_guards: settings.current.overrides,
        time: live.time,
      });
    };
    const letGo = (): void => {
      if (!hasLetGo) live.send({ do: "let-go" });
      hasLetGo = true;
    };
    const onKey = (event: KeyboardEvent): void => {
      if (event.code === "Escape") letGo();
      // Some systems send no keyup while a modifier key is held.
      if (event.metaKey || event.ctrlKey || event.altKey) return held.clear();
      if (event.type === "keyup") held.delete(event.code);
      const isTyping =
        event.target instanceof HTMLElement && event.target.matches(".panel :is(input, select, textarea)");
      if (!keys[event.code] || isTyping) return;
      event.preventDefault();
      if (event.repeat) return;
      if (event.type === "keydown") held.add(event.code);
      send();
    };
    const listening = new AbortController();
    const { signal } = listening;
    for (const type of ["keydown", "keyup"] as const) addEventListener(type, onKey, { signal });
    for (const type of ["blur", "pagehide", "contextmenu"])
      addEventListener(
        type,
        (event) =>
          type === "contextmenu" && (event.target as Element).closest(".stick") ? event.preventDefault() : letGo(),
        { signal },
      );
    document.addEventListener("visibilitychange", letGo, { signal });
    const timer = setInterval(send, 100);
    return () => {
      clearInterval(timer);
      listening.abort();
      if (live.helm === boat.id) letGo();
    };
  }, [boat.id]);

  const move = (event: PointerEvent): void => {
    const pad = event.currentTarget as HTMLElement;
    if (event.type === "pointerdown") pad.setPointerCapture(event.pointerId);
    if (!pad.hasPointerCapture(event.pointerId)) return;
    const { x, y, width, height } = pad.getBoundingClientRect();
    const axis = (share: number): number => limited(2.6 * (share - 0.5));
    touched.current = { turn: axis((event.clientX - x) / width), throttle: -axis((event.clientY - y) / height) };
  };
  const release = (): void => void (touched.current = centred);
  const isReady = boat.plan?.running && boat.plan.maneuver === "Teleoperation";
  return (
    <div class="steering" role="group" aria-label="Steering">
      <div
        class="stick"
        aria-label="Stick"
        onPointerDown={move}
        onPointerMove={move}
        onPointerUp={release}
        onLostPointerCapture={release}
      >
        <i style={{ transform: `translate(${44 * shown.turn}px, ${-44 * shown.throttle}px)` }} />
      </div>
      <div class="stack">
        <b>{isReady ? `You are steering ${boat.name}` : `Waiting for ${boat.name}…`}</b>
        <small>
          {boat.helm?.rank.endsWith("guard")
            ? boat.helm.reason
            : `Drag, or use the arrow keys or a gamepad. ${fixed(boat.position?.speed_mps, 1)} m/s`}
        </small>
        <label class="row">
          Power
          <input
            class="grow"
            type="range"
            min={10}
            max={100}
            step={10}
            value={power}
            onInput={(event) => setPower(event.currentTarget.valueAsNumber)}
          />
          {power} %
        </label>
        <div class="row">
          <Checkbox on={overrides} set={setOverrides}>
            Override the guards
          </Checkbox>
          <button class="small primary" onClick={() => live.send({ do: "let-go" })}>
            Let go
          </button>
        </div>
      </div>
    </div>
  );
}
