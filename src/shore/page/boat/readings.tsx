import type { VNode } from "preact";

import { fixed } from "../data/format";
import type { System } from "../data/model";
import type { Scene } from "../data/scene";
import { isStale } from "../data/staleness";

const fullRpm = 1100;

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
