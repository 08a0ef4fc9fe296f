import type { VNode } from "preact";
import { useState } from "preact/hooks";

import type { Board } from "../board";
import { isStale, span } from "../format";
import { useTopic } from "../live";
import type { Plan, System } from "../model";
import { activityOf, type Scene } from "../scene";
import { Stale } from "../stale";
import { IconButton, Swatch, Tabs } from "../widgets";
import { ChecklistTab } from "./checklist";
import { Forget } from "./forget";
import { LogBookTab, RecordingTab } from "./logs";
import { NowTab, Readings } from "./now";
import { ParametersTab } from "./parameters";
import { PlansTab } from "./plans";
import { PlotsTab } from "./plots";

export interface TabProps {
  scene: Scene;
  system: System;
  detail: Board;
  edit: (plan?: Plan) => void;
}

const tabs = {
  Now: NowTab,
  Plans: PlansTab,
  Checklist: ChecklistTab,
  Plots: PlotsTab,
  Parameters: ParametersTab,
  "Log book": LogBookTab,
  Recording: RecordingTab,
};
type TabName = keyof typeof tabs;

function LiveTabs(props: Omit<TabProps, "detail">): VNode {
  const names = (Object.keys(tabs) as TabName[]).slice(props.system.kind === "boat" ? 0 : 3);
  const [name, setName] = useState(names[0] ?? "Now");
  const detail = useTopic(`system/${props.system.id}`);
  const Tab = tabs[name];
  return (
    <>
      <Tabs names={names} chosen={name} choose={setName} />
      <div class="body" role="tabpanel">
        <Tab {...props} detail={detail} />
      </div>
    </>
  );
}

export function BoatPanel(props: Omit<TabProps, "detail">): VNode {
  const { scene, system } = props;
  const isOld = isStale(system, system.heard, scene.now);
  return (
    <aside class={`panel ${isOld ? "stale" : ""}`} aria-label={system.name}>
      <div class="row head">
        {system.kind === "boat" && <Swatch id={system.id} />}
        <div class="grow">
          <h1>{system.name}</h1>
          <span class="doing" role="status">
            {activityOf(system, scene.board)}
          </span>
          {isOld && system.heard !== null && (
            <span class="trouble error">last heard {span(scene.now - system.heard)} ago</span>
          )}
        </div>
        <Forget scene={scene} system={system} />
        <IconButton icon="close" label="Close" onClick={() => scene.select(undefined)} />
      </div>
      {scene.recording ? (
        <div class="body">
          <Readings scene={scene} system={system} />
          <PlotsTab {...props} detail={scene.recording.streamsOf(system.id)} />
        </div>
      ) : (
        <Stale when={isOld}>
          <LiveTabs {...props} />
        </Stale>
      )}
    </aside>
  );
}
