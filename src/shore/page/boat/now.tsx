import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";

import { systemPath, useLoad } from "../api";
import { coordinates, fixed, isStale, length, span } from "../format";
import { live } from "../live";
import type { FailsafeState, System } from "../model";
import type { Scene } from "../scene";
import { Choice, Icon } from "../widgets";
import type { TabProps } from "./panel";
import { type Form, valueIn } from "./parameters";
import { streamsOf } from "./streams";

const fullRpm = 1100;
const sensors = [
  ["Voltages", "Voltage", "V"],
  ["Currents", "Current", "A"],
  ["Temperatures", "Temperature", "°C"],
];

export function Readings({ scene, system }: { scene: Scene; system: System }): VNode {
  const heading = system.position?.heading_deg;
  return (
    <>
      <div class={`readings ${isStale(system, system.position?.heard, scene.now) ? "stale" : ""}`}>
        <div>
          <b>{fixed(system.position?.speed_mps, 1)}</b>m/s
        </div>
        <div>
          <b>{fixed(heading == null ? null : Math.round(heading) % 360)}°</b>heading
        </div>
        <div>
          <b>{fixed(system.battery_percent)} %</b>battery
        </div>
      </div>
      {system.rpm.map((rpm, index) => {
        const share = Math.min(Math.abs(rpm) / fullRpm, 1);
        return (
          <div key={index} class="motor">
            <span>{system.rpm.length === 2 ? ["Port", "Starboard"][index] : `Motor ${index + 1}`}</span>
            <i>
              <b style={{ left: `${rpm < 0 ? 50 - 50 * share : 50}%`, width: `${50 * share}%` }} />
            </i>
            <span data-role="rpm">{rpm} rpm</span>
          </div>
        );
      })}
    </>
  );
}

/** It asks for the next picture only when the last has come, so a slow browser skips some. */
function Picture({ system, heard }: { system: System; heard: number }): VNode {
  const [shown, setShown] = useState({ heard, isLoaded: false });
  useEffect(
    () => void (shown.isLoaded && shown.heard !== heard && setShown({ heard, isLoaded: false })),
    [heard, shown],
  );
  const done = (): void => setShown({ ...shown, isLoaded: true });
  return (
    <img
      class="camera"
      alt="The camera's picture"
      src={`${systemPath(system.name, "picture")}?at=${shown.heard}`}
      onLoad={done}
      onError={done}
    />
  );
}

function Camera({ scene, system, detail }: TabProps): VNode | null {
  const task = Object.values(detail.get("labels") ?? {}).find((label) => /camera/i.test(label));
  const form = useLoad<Form>(task && systemPath(system.name, "parameters", task));
  const picture = detail.get("picture");
  if (!task && !picture) return null;
  const names = valueIn(form.data, "Cameras")
    .split(",")
    .map((item) => item.split(":")[0]?.trim() ?? "");
  const selected = valueIn(form.data, "Selected");
  const select = (name: string): void =>
    void live.order(system.name, "set", { task, values: { Selected: name } }).then(form.reload);
  return (
    <>
      <fieldset disabled={!scene.mayCommand}>
        <Choice
          label="Camera"
          value={selected}
          options={["", ...names]}
          textOf={(name) => name || (form.data ? "Off" : "Not known")}
          set={select}
        />
      </fieldset>
      {picture && (selected || !form.data) && (
        <figure class={scene.now - picture.heard > 10 ? "stale" : ""}>
          <Picture system={system} heard={picture.heard} />
          <figcaption>{span(scene.now - picture.heard)} old</figcaption>
        </figure>
      )}
    </>
  );
}

export function NowTab(props: TabProps): VNode {
  const { scene, system, detail } = props;
  const give = (order: string) => (): void => void live.order(system.name, order);
  const fact = (name: string, stream: { name: string; heard: number }, text: string): VNode => (
    <div key={stream.name} class={scene.now - stream.heard > 30 ? "stale" : ""}>
      <dt>{name}</dt>
      <dd>
        {text}
        {scene.now - stream.heard > 30 && `, ${span(scene.now - stream.heard)} ago`}
      </dd>
    </div>
  );
  const failsafes = streamsOf<FailsafeState>(detail, "FailsafeState")[0];
  const isOthers = system.pilot !== undefined && live.helm !== system.id;
  return (
    <>
      {scene.mayCommand && (
        <div class="actions">
          <button onClick={give("hold")}>
            <Icon name="hold" />
            Hold
          </button>
          <button onClick={give("return")}>
            <Icon name="home" />
            Return
          </button>
          <button
            disabled={isOthers}
            aria-pressed={live.helm === system.id}
            onClick={() =>
              live.send(live.helm === system.id ? { do: "let-go" } : { do: "take-helm", boat: system.name })
            }
          >
            <Icon name="steer" />
            Steer
          </button>
          <button disabled={!system.plan?.running} onClick={give("stop")}>
            <Icon name="stop" />
            Stop
          </button>
        </div>
      )}
      {failsafes?.fields.rows
        .filter(({ fields }) => fields.state !== 0)
        .map(({ fields }) => (
          <p key={fields.name} class="problem">
            <b>{fields.name}</b>
            {fields.state === 2 && " (overridden)"}: {fields.reason}
          </p>
        ))}
      <Readings scene={scene} system={system} />
      {system.plan?.running && system.plan.progress_percent !== null && (
        <progress max={100} value={system.plan.progress_percent} aria-label="The plan's progress" />
      )}
      <Camera {...props} />
      <dl>
        {system.position &&
          fact("Position", { name: "position", heard: system.position.heard }, coordinates(system.position))}
        {system.helm && (
          <div>
            <dt>Helm</dt>
            <dd>{system.helm.reason || system.helm.rank}</dd>
          </div>
        )}
        {failsafes &&
          system.home &&
          fact(
            "Way home",
            failsafes,
            `${length(failsafes.fields.way_home ?? 0)}, needs ${fixed(failsafes.fields.needed)} %`,
          )}
        {streamsOf<{ value: number; validity: number }>(detail, "Distance").map((each) =>
          fact(each.label, each, each.fields.validity ? `${fixed(each.fields.value, 1)} m` : "no echo"),
        )}
        {streamsOf(detail, "Clearance").map((each) => fact("To unsafe water", each, length(each.fields.value)))}
        {streamsOf<{ satellites: number; hacc: number }>(detail, "GpsFix").map((each) =>
          fact("GNSS", each, `${each.fields.satellites} satellites, ± ${fixed(each.fields.hacc, 1)} m`),
        )}
        {streamsOf(detail, "StorageUsage").map((each) => fact("Disk", each, `${each.fields.value} % full`))}
      </dl>
      {sensors.map(([title, type, unit]) => {
        const streams = streamsOf(detail, type);
        return (
          streams.length > 0 && (
            <details key={type}>
              <summary>
                {title}{" "}
                <span class="quiet">
                  up to {fixed(Math.max(...streams.map(({ fields }) => fields.value)), 1)} {unit}
                </span>
              </summary>
              <dl>{streams.map((each) => fact(each.label, each, `${fixed(each.fields.value, 1)} ${unit}`))}</dl>
            </details>
          )
        );
      })}
    </>
  );
}
