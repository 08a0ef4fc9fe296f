import type { VNode } from "preact";
import { useEffect } from "preact/hooks";

import { formatTime } from "../data/format";
import type { Recording } from "../data/recording";
import { IconButton } from "../widgets/icons";

export function Timeline({ recording, close }: { recording: Recording; close: () => void }): VNode {
  useEffect(() => {
    const timer = setInterval(() => recording.play(0.1), 100);
    return () => clearInterval(timer);
  }, [recording]);
  const toggle = (): void => {
    if (recording.index === recording.last) recording.seek(0);
    recording.isPlaying = !recording.isPlaying;
  };
  return (
    <div class="timeline card">
      <IconButton
        icon={recording.isPlaying ? "pause" : "play"}
        label={recording.isPlaying ? "Pause" : "Play"}
        onClick={toggle}
      />
      <div>
        <b data-role="replay-time">{formatTime(recording.time)}</b>
        <small>Replay of {recording.name}</small>
      </div>
      <input
        type="range"
        aria-label="Time"
        min={0}
        max={recording.last}
        value={recording.index}
        onInput={(event) => recording.seek(event.currentTarget.valueAsNumber)}
      />
      <select
        aria-label="Speed"
        value={recording.speed}
        onChange={(event) => (recording.speed = +event.currentTarget.value)}
      >
        {[1, 5, 20, 100].map((speed) => (
          <option key={speed} value={speed}>
            {speed}×
          </option>
        ))}
      </select>
      <IconButton icon="close" label="Close the replay" onClick={close} />
    </div>
  );
}
