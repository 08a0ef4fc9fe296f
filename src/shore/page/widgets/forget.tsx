import type { VNode } from "preact";

import { systemPath } from "../data/api";
import { coordinates } from "../data/format";
import { live } from "../data/live";
import type { System } from "../data/model";
import type { Scene } from "../data/scene";
import { isStale } from "../data/staleness";

/** Only a system that is silent has the button. */
export function Forget({ scene, system }: { scene: Scene; system: System }): VNode | null {
  if (!scene.mayCommand || live.isCutOff() || !isStale(system, system.heard, scene.now)) return null;
  const place = system.position ? ` It was last at ${coordinates(system.position)}.` : "";
  const forget = (): void => {
    if (confirm(`Forget ${system.name} and its trail, until it is heard again?${place}`))
      live.remove(systemPath(system.name));
  };
  return (
    <button class="small" aria-label={`Forget ${system.name}`} onClick={forget}>
      Forget
    </button>
  );
}
