import type { VNode } from "preact";

import { coordinates, fixed, formatDuration, formatLength } from "../data/format";
import { live } from "../data/live";
import type { FailsafeState } from "../data/model";
import { streamsOf } from "../data/streams";
import { Icon } from "../widgets/icons";
import { Camera } from "./camera";
import { Readings } from "./readings";
import type { TabProps } from "./tab";

const sensors = [
  ["Voltages", "Voltage", "V"],
  ["Currents", "Current", "A"],
  ["Temperatures", "Temperature", "°C"],
];

export function NowTab(props: TabProps): VNode {
  const { scene, system, detail } = props;
  const give = (order: string) => (): void => void live.order(system.name, order);
  const fact = (name: string, stream: { name: string; heard: number }, text: string): VNode => (
    <div key={stream.name} class={scene.now - stream.heard > 30 ? "stale" : ""}>
      <dt>{name}</dt>
      <dd>
        {text}
        {scene.now - stream.heard > 30 && `, ${formatDuration(scene.now - stream.heard)} ago`}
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
            `${formatLength(failsafes.fields.way_home ?? 0)}, needs ${fixed(failsafes.fields.needed)} %`,
          )}
        {streamsOf<{ value: number; validity: number }>(detail, "Distance").map((each) =>
          fact(each.label, each, each.fields.validity ? `${fixed(each.fields.value, 1)} m` : "no echo"),
        )}
        {streamsOf(detail, "Clearance").map((each) => fact("To unsafe water", each, formatLength(each.fields.value)))}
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
