import type { VNode } from "preact";
import { useState } from "preact/hooks";

import { formatDuration } from "../data/format";
import { useTopic } from "../data/live";
import { activityOf } from "../data/scene";
import { isStale } from "../data/staleness";
import { Forget } from "../widgets/forget";
import { IconButton } from "../widgets/icons";
import { Swatch } from "../widgets/indicators";
import { Tabs } from "../widgets/inputs";
import { Stale } from "../widgets/stale";
import { ChecklistTab } from "./checklist";
import { LogBookTab } from "./log_book";
import { NowTab } from "./now";
import { ParametersTab } from "./parameters";
import { PlansTab } from "./plans";
import { PlotsTab } from "./plots";
import { Readings } from "./readings";
import { RecordingTab } from "./recording";
import type { TabProps } from "./tab";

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
            {activityOf(system, scene.store)}
          </span>
          {isOld && system.heard !== null && (
            <span class="trouble error">last heard {formatDuration(scene.now - system.heard)} ago</span>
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
