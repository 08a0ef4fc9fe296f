import type { ComponentChildren, VNode } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";

import { useLoad } from "../api";
import { BoatPanel } from "../boat/panel";
import { Steering } from "../boat/steering";
import { drafts, useTabState } from "../kept";
import { live } from "../live";
import type { Scene } from "../scene";
import { Check, Icon, IconButton } from "../widgets";
import type { ChartInfo } from "./chart";
import { ChangeHuntTool, HuntTool } from "./hunt";
import { FleetList } from "./list";
import { layerNames } from "./overlay";
import { Surface } from "./surface";
import { GoalTool } from "./goal";
import { draftStoredPlan, PlanTool } from "./plan";

export interface Tool {
  kind: "goal" | "hunt" | "plan";
  /** The id of a running hunt to change. */
  hunt?: string;
}

const toolButtons = [
  ["goal", "Go to"],
  ["plan", "Draw a plan"],
  ["hunt", "Hunt"],
] as const;

export function MapView({ scene, children }: { scene: Scene; children?: ComponentChildren }): VNode {
  const element = useRef<HTMLDivElement>(null);
  const [surface, setSurface] = useState<Surface>();
  const [chosenTool, setTool] = useTabState<Tool>("tool");
  const tool = scene.mayCommand ? chosenTool : undefined;
  const [showsLayers, setShowsLayers] = useState(false);
  const chart = useLoad<ChartInfo | null>("/api/chart");
  useLayoutEffect(() => {
    const made = new Surface(element.current as HTMLElement);
    const redraw = (): void => made.drawSoon();
    setSurface(made);
    live.listeners.add(redraw);
    return () => {
      live.listeners.delete(redraw);
      made.destroy();
    };
  }, []);
  useEffect(() => void (chart.data && surface?.setChart(chart.data)), [surface, chart.data]);
  const steered = scene.isLive ? scene.board.get("system", live.helm ?? -1) : undefined;
  useLayoutEffect(() => surface?.show(scene, steered?.position));

  const boats = scene.board.systems("boat");
  const boat = scene.selected?.kind === "boat" ? scene.selected : undefined;
  const close = (): void => setTool(undefined);
  const choose = (kind: Tool["kind"]): void => {
    if (kind !== "hunt" && !boat && boats.length === 1) scene.select(boats[0]?.id);
    setTool(tool?.kind === kind && !tool.hunt ? undefined : { kind });
  };
  const toolProps = surface && scene.mayCommand && { surface, scene, boat, close };
  return (
    <div class={`map-view ${scene.selected || tool ? "has-panel" : ""}`}>
      <FleetList
        scene={scene}
        show={(place) => surface?.centre(place)}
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
            <IconButton icon="plus" label="Zoom in" onClick={() => surface?.zoom(1)} />
            <IconButton icon="minus" label="Zoom out" onClick={() => surface?.zoom(-1)} />
            <IconButton
              icon="fit"
              label="Keep the fleet in view"
              aria-pressed={surface?.follows}
              onClick={() => surface?.keepInView(true)}
            />
            <IconButton
              icon="layers"
              label="Layers"
              aria-pressed={showsLayers}
              onClick={() => setShowsLayers(!showsLayers)}
            />
          </div>
          {showsLayers && surface && (
            <div class="layers card">
              {layerNames.map((name) => (
                <Check
                  key={name}
                  on={!surface.hidden.has(name)}
                  set={(on) => surface.hidden[on ? "delete" : "add"](name)}
                >
                  {name}
                </Check>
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
      {toolProps && tool?.kind === "goal" && <GoalTool {...toolProps} />}
      {toolProps && tool?.kind === "plan" && <PlanTool {...toolProps} />}
      {toolProps && tool?.kind === "hunt" && !tool.hunt && <HuntTool {...toolProps} />}
      {toolProps && tool?.hunt && <ChangeHuntTool {...toolProps} id={tool.hunt} />}
      {!(toolProps && tool) && scene.selected && (
        <BoatPanel
          key={scene.selected.id}
          scene={scene}
          system={scene.selected}
          edit={(plan) => (!plan || draftStoredPlan(plan, scene.selected?.name ?? "")) && setTool({ kind: "plan" })}
        />
      )}
    </div>
  );
}
