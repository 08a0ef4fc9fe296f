import type { VNode } from "preact";
import { useEffect } from "preact/hooks";

import { useLoad } from "../data/api";
import { formatDuration } from "../data/format";
import { LoadStatus } from "../widgets/indicators";
import { dateOf } from "../widgets/log_files";
import { download, downloads, type Progress } from "./downloads";

interface Results {
  days: { day: string; tags_heard: number }[];
  hunts: { id: string; kind: string; tags: string[]; began: number; heard: number }[];
  is_complete: boolean;
  error?: string;
}

const groups = {
  Tracks: { "tracks.csv": "CSV", "tracks.geojson": "GeoJSON", "tracks.gpx": "GPX" },
  Detections: { "detections.csv": "CSV", "actel.csv": "actel", "glatos.csv": "GLATOS", "otn.csv": "OTN" },
};

const minuteOf = (time: number): string => new Date(time * 1000).toISOString().slice(0, 16).replace("T", " ");

function Files({
  name,
  about,
  path,
  progress,
}: {
  name: string;
  about: string;
  path: string;
  progress: Progress[];
}): VNode {
  const button = (file: string, text: string, label: string, kind = ""): VNode => (
    <button
      key={file}
      class={`small ${kind}`}
      aria-label={label}
      disabled={downloads.running.has(`${path}/${file}`)}
      onClick={() => void download(path, file)}
    >
      {text}
    </button>
  );
  return (
    <section class="card" aria-label={name}>
      <div class="row">
        <h2 class="grow result-title">
          {name}
          <small>{about}</small>
        </h2>
        {button("report.html", "Report", "Report", "primary")}
      </div>
      <div class="result-files">
        {Object.entries(groups).map(([group, files]) => (
          <div key={group} class="row">
            <span class="quiet">{group}</span>
            {Object.entries(files).map(([file, format]) => button(file, format, `${group} as ${format}`))}
          </div>
        ))}
      </div>
      {[...downloads.running]
        .filter((file) => file.startsWith(`${path}/`))
        .map((file) => {
          const job = progress.find((each) => each.path === file);
          return (
            <div key={file} class="result-progress" role="status">
              Making {file.slice(path.length + 1)}
              {job ? `: ${job.work}` : ""}…
              <progress value={job && job.share > 0 ? job.share : undefined} />
            </div>
          );
        })}
      {downloads.problems.has(path) && (
        <p class="problem" role="alert">
          {downloads.problems.get(path)}
        </p>
      )}
    </section>
  );
}

/** The detections, tracks and report of each hunt and day in the station's logs. */
export function ResultsView(): VNode {
  const results = useLoad<Results>("/api/results", 20);
  const progress =
    useLoad<Progress[]>(downloads.running.size > 0 ? "/api/results/progress" : undefined, 0.5).data ?? [];
  const { days = [], hunts = [], is_complete: isComplete, error } = results.data ?? {};
  useEffect(() => {
    if (isComplete !== false) return;
    const timer = setTimeout(results.reload, 500);
    return () => clearTimeout(timer);
  }, [results.data]);
  return (
    <div class="sheet narrow">
      <h1>Results</h1>
      <p class="quiet">From the logs on the station. Days and times are UTC.</p>
      <LoadStatus of={results} />
      {error && <p class="problem">Some logs cannot be read: {error}</p>}
      {isComplete && days.length === 0 && <p>The station has no logs yet.</p>}
      {hunts.map(({ id, kind, tags, began, heard }) => (
        <Files
          key={id}
          name={`${kind === "census" ? "Census of" : "Hunt for"} ${tags.join(", ")}`}
          about={`From ${minuteOf(began)}, for ${formatDuration(heard - began)}`}
          path={`hunts/${id}`}
          progress={progress}
        />
      ))}
      {days.map(({ day, tags_heard: tags }) => (
        <Files
          key={day}
          name={dateOf(day)}
          about={tags === 0 ? "No tag was heard" : tags === 1 ? "1 tag was heard" : `${tags} tags were heard`}
          path={`days/${day}`}
          progress={progress}
        />
      ))}
      {isComplete === false && <p class="quiet">Looking through the logs for more…</p>}
    </div>
  );
}
