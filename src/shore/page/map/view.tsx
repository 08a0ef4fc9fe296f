import type { ComponentChildren, VNode } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";

import { BoatPanel } from "../boat/panel";
import { Steering } from "../boat/steering";
import { useLoad } from "../data/api";
import { live } from "../data/live";
import type { Scene } from "../data/scene";
import { drafts, useTabState } from "../data/storage";
import { Icon, IconButton } from "../widgets/icons";
import { Checkbox } from "../widgets/inputs";
import { ChangeHuntTool } from "./change_hunt_tool";
import type { ChartInfo } from "./chart_layer";
import { FleetList } from "./fleet_list";
import { FleetMap } from "./fleet_map";
import { GotoTool } from "./goto_tool";
import { HuntTool } from "./hunt_tool";
import { layerNames } from "./overlay";
import { draftStoredPlan, PlanTool } from "./plan_tool";
import { TrialTool } from "./trial_tool";
import { ZoneTool } from "./zone_tool";

export interface Tool {
  kind: "goal" | "hunt" | "census" | "plan" | "trial" | "zones";
  /** The id of a running hunt to change. */
  hunt?: string;
}

const toolButtons = [
  ["goal", "Go to"],
  ["plan", "Draw a plan"],
  ["hunt", "Hunt"],
  ["census", "Census"],
  ["zones", "Zones"],
] as const;

export function MapView({ scene, children }: { scene: Scene; children?: ComponentChildren }): VNode {
  const element = useRef<HTMLDivElement>(null);
  const [fleetMap, setFleetMap] = useState<FleetMap>();
  const [chosenTool, setTool] = useTabState<Tool>("tool");
  const tool = scene.mayCommand ? chosenTool : undefined;
  const [showsLayers, setShowsLayers] = useState(false);
  const chart = useLoad<ChartInfo | null>("/api/chart");
  useLayoutEffect(() => {
    const made = new FleetMap(element.current as HTMLElement);
    const redraw = (): void => made.drawSoon();
    setFleetMap(made);
    live.listeners.add(redraw);
    return () => {
      live.listeners.delete(redraw);
      made.destroy();
    };
  }, []);
  useEffect(() => void (chart.data && fleetMap?.setChart(chart.data)), [fleetMap, chart.data]);
  const steered = scene.isLive ? scene.store.get("system", live.helm ?? -1) : undefined;
  useLayoutEffect(() => fleetMap?.show(scene, steered?.position));

  const boats = scene.store.systems("boat");
  const boat = scene.selected?.kind === "boat" ? scene.selected : undefined;
  const close = (): void => setTool(undefined);
  const choose = (kind: Tool["kind"]): void => {
    if (kind !== "hunt" && kind !== "census" && kind !== "zones" && !boat && boats.length === 1)
      scene.select(boats[0]?.id);
    setTool(tool?.kind === kind && !tool.hunt ? undefined : { kind });
  };
  const toolProps = fleetMap && scene.mayCommand && { fleetMap, scene, boat, close };
  return (
    <div class={`map-view ${scene.selected || tool ? "has-panel" : ""}`}>
      <FleetList
        scene={scene}
        show={(place) => fleetMap?.centre(place)}
        changeHunt={(hunt) => setTool({ kind: "hunt", hunt })}
      />
      <div class="map-column">
        <div class="map-frame">
          <div class="map" ref={element} aria-label="Map" />
          {scene.mayCommand && (
            <div class="toolbar card">
              {toolButtons.map(([kind, label]) => (
                <button
                  key={kind}
                  class={drafts.get(kind) ? "has-draft" : ""}
                  aria-pressed={tool?.kind === kind && !tool.hunt}
                  onClick={() => choose(kind)}
                >
                  <Icon name={kind} />
                  {label}
                </button>
              ))}
            </div>
          )}
          <div class="map-buttons card">
            <IconButton icon="plus" label="Zoom in" onClick={() => fleetMap?.zoom(1)} />
            <IconButton icon="minus" label="Zoom out" onClick={() => fleetMap?.zoom(-1)} />
            <IconButton
              icon="fit"
              label="Keep the fleet in view"
              aria-pressed={fleetMap?.follows}
              onClick={() => fleetMap?.keepInView(true)}
            />
            <IconButton
              icon="layers"
              label="Layers"
              aria-pressed={showsLayers}
              onClick={() => setShowsLayers(!showsLayers)}
            />
          </div>
          {showsLayers && fleetMap && (
            <div class="layers card">
              {layerNames.map((name) => (
                <Checkbox
                  key={name}
                  on={!fleetMap.hidden.has(name)}
                  set={(on) => fleetMap.hidden[on ? "delete" : "add"](name)}
                >
                  {name}
                </Checkbox>
              ))}
            </div>
          )}
          <span class={`chart-note ${chart.data ? "" : "warn"}`}>
            {chart.data && `Chart: ${chart.data.name}. Dark blue is under ${chart.data.least_depth_m} m`}
            {chart.data === null && "The station has no chart: land is not shown"}
            {chart.error}
          </span>
          {children}
        </div>
        {steered && <Steering boat={steered} />}
      </div>
      {toolProps && tool?.kind === "goal" && <GotoTool {...toolProps} />}
      {toolProps && tool?.kind === "plan" && <PlanTool {...toolProps} />}
      {toolProps && tool?.kind === "trial" && <TrialTool {...toolProps} />}
      {toolProps && tool?.kind === "hunt" && !tool.hunt && <HuntTool {...toolProps} kind="hunt" />}
      {toolProps && tool?.kind === "census" && <HuntTool {...toolProps} kind="census" />}
      {toolProps && tool?.kind === "zones" && <ZoneTool {...toolProps} />}
      {toolProps && tool?.hunt && <ChangeHuntTool {...toolProps} id={tool.hunt} />}
      {!(toolProps && tool) && scene.selected && (
        <BoatPanel
          key={scene.selected.id}
          scene={scene}
          system={scene.selected}
          edit={(plan) => (!plan || draftStoredPlan(plan, scene.selected?.name ?? "")) && setTool({ kind: "plan" })}
          openTrial={() => setTool({ kind: "trial" })}
        />
      )}
    </div>
  );
}
