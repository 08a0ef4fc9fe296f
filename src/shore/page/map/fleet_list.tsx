import type { VNode } from "preact";

import { fixed, formatDuration, withSiPrefix } from "../data/format";
import type { Place, System } from "../data/model";
import { activityOf, lightOf, type Scene } from "../data/scene";
import { isStale, linkIsStale } from "../data/staleness";
import { fishDetails, fishLabel, sendsNoDepth, sensorText } from "../data/tags";
import { Icon } from "../widgets/icons";
import { Battery, Lamp, Swatch } from "../widgets/indicators";
import { CensusList } from "./census_list";
import { HuntList } from "./hunt_list";
import { fishIsStale } from "./overlay";
import { ZoneList } from "./zone_list";

function Hearing({ range, doubt }: { range: number; doubt: number }): VNode {
  const metres = (deviations: number): string => fixed(10 * Math.round((range * Math.exp(deviations * doubt)) / 10));
  return (
    <span class="row facts" title="Where it hears half of the pings while quiet, with two standard deviations">
      {doubt > 0.55 ? `assumes that it hears ${metres(0)} m` : `hears ${metres(0)} m (${metres(-2)} to ${metres(2)})`}
    </span>
  );
}

function Entry({ scene, system }: { scene: Scene; system: System }): VNode {
  const isOld = isStale(system, system.heard, scene.now);
  const { light, why } = lightOf(system, scene.now);
  const hearing = scene.store.get("HearingRange", system.id);
  return (
    <button
      class={`entry ${isOld ? "stale" : ""}`}
      aria-pressed={system.id === scene.selected?.id}
      onClick={() => scene.select(system.id)}
    >
      <span class="row">
        {system.kind === "boat" && <Swatch id={system.id} />}
        <b class="grow">{system.name}</b>
        <Lamp light={light} />
      </span>
      {system.kind === "boat" && <span class="doing">{activityOf(system, scene.store)}</span>}
      {system.kind === "boat" && system.heard !== null && (
        <span class="row facts">
          <Battery percent={system.battery_percent} />
          <span>{fixed(system.position?.speed_mps, 1)} m/s</span>
          {system.link && (
            <span>
              {system.link.path && !(scene.isLive && linkIsStale(system, scene.now))
                ? withSiPrefix(system.link.rate_bps, "bit/s")
                : "no link"}
            </span>
          )}
        </span>
      )}
      {hearing && scene.now - hearing.heard < 600 && <Hearing {...hearing.message.fields} />}
      {why && light !== "unknown" && <span class={`trouble ${light}`}>{why}</span>}
    </button>
  );
}

export function FleetList(props: {
  scene: Scene;
  show: (place: Place) => void;
  changeHunt: (id: string) => void;
}): VNode {
  const { scene, show } = props;
  const boats = scene.store.systems("boat");
  const others = scene.store.systems().filter((system) => system.kind !== "boat");
  const fish = scene.store.all("fish");
  const heard = new Map<string, { count: number; time: number }>();
  for (const { tag, time } of scene.store.all("detection")) {
    const before = heard.get(String(tag));
    heard.set(String(tag), { count: (before?.count ?? 0) + 1, time: Math.max(before?.time ?? 0, time) });
  }
  const unplaced = [...heard].filter(([tag]) => !scene.store.get("fish", tag)).sort((a, b) => b[1].time - a[1].time);
  return (
    <aside class="fleet" aria-label="Fleet">
      <h2>Boats</h2>
      {boats.length === 0 && <p class="quiet">None has called yet.</p>}
      {boats.map((boat) => (
        <Entry key={boat.id} scene={scene} system={boat} />
      ))}
      <HuntList scene={scene} change={props.changeHunt} />
      <CensusList scene={scene} show={show} />
      <ZoneList scene={scene} />
      <h2>Fish</h2>
      {fish.length + unplaced.length === 0 && <p class="quiet">No tag has been heard.</p>}
      {fish.map((one) => (
        <button
          key={one.tag}
          class={`entry fish ${fishIsStale(scene.now - one.time) ? "stale" : ""}`}
          onClick={() => show(one)}
        >
          <span class="row">
            <Icon name="hunt" />
            <b class="grow">{fishLabel(scene.store, one.tag)}</b>
            <span class="quiet">{formatDuration(scene.now - one.time)} ago</span>
          </span>
          {fishDetails(scene.store, one.tag) && <span class="quiet">{fishDetails(scene.store, one.tag)}</span>}
          <span class="row facts">
            <span title="Two standard deviations">± {fixed(one.sigma_m === null ? null : 2 * one.sigma_m, 1)} m</span>
            <span>
              {sendsNoDepth(scene.store, one.tag) ? sensorText(scene.store, one.tag) : `${fixed(one.depth_m)} m deep`}
            </span>
            <span>heard by {one.receivers}</span>
          </span>
        </button>
      ))}
      {unplaced.slice(0, 20).map(([tag, { count, time }]) => (
        <p key={tag} class="quiet">
          <b title={fishDetails(scene.store, tag)}>{fishLabel(scene.store, tag)}</b>: {count} heard, last{" "}
          {formatDuration(scene.now - time)} ago; not yet placed
          {sensorText(scene.store, tag) && `; ${sensorText(scene.store, tag)}`}
        </p>
      ))}
      {others.length > 0 && <h2>Shore and mesh</h2>}
      {others.map((system) => (
        <Entry key={system.id} scene={scene} system={system} />
      ))}
    </aside>
  );
}
