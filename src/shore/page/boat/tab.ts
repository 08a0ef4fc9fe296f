import type { Plan, System } from "../data/model";
import type { Scene } from "../data/scene";
import type { TopicStore } from "../data/topic_store";

export interface TabProps {
  scene: Scene;
  system: System;
  detail: TopicStore;
  edit: (plan?: Plan) => void;
  openTrial: () => void;
}
