import type { VNode } from "preact";

import { Select } from "../widgets/inputs";
import type { ToolProps } from "./tool";

export function BoatChoice({ scene, boat }: ToolProps): VNode {
  const boats = scene.store.systems("boat");
  return (
    <Select
      label="Boat"
      value={boat?.name ?? ""}
      options={[...(boat ? [] : [""]), ...boats.map(({ name }) => name)]}
      textOf={(name) => name || "Choose one…"}
      set={(name) => scene.select(boats.find((each) => each.name === name)?.id)}
    />
  );
}
