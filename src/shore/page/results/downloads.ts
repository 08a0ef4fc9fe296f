import { ApiError, reasonOf } from "../data/api";

export interface Progress {
  path: string;
  work: string;
  share: number;
}

/** Kept outside the view, so that a download goes on while the user looks at another. */
export const downloads = {
  /** Such as `days/20260601/report.html`. */
  running: new Set<string>(),
  /** Why the last download of a day or a hunt failed. */
  problems: new Map<string, string>(),
};

// A browser opens only six connections, and orders must always find one free. So files are asked for one at a time.
let queue: Promise<unknown> = Promise.resolve();

/** The station answers 503 while a file takes long, and goes on making it. */
async function fetchWhenReady(address: string): Promise<Response> {
  for (;;) {
    const response = await fetch(address).catch(() => {
      throw new ApiError(0, "the station does not answer");
    });
    if (response.ok) return response;
    const isJson = response.headers.get("content-type") === "application/json";
    const why = isJson ? ((await response.json()) as { error: string }).error : await response.text();
    if (response.status !== 503) throw new ApiError(response.status, why);
    await new Promise((wake) => setTimeout(wake, 250));
  }
}

async function save(address: string): Promise<void> {
  const response = await fetchWhenReady(address);
  const link = document.createElement("a");
  link.download = /filename=(.+)/.exec(response.headers.get("content-disposition") ?? "")?.[1] ?? "";
  link.href = URL.createObjectURL(await response.blob());
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export async function download(path: string, file: string): Promise<void> {
  const name = `${path}/${file}`;
  downloads.running.add(name);
  downloads.problems.delete(path);
  queue = queue
    .then(() => save(`/api/results/${name}`))
    .catch((error: unknown) => downloads.problems.set(path, `There is no ${file}: ${reasonOf(error)}.`));
  await queue;
  downloads.running.delete(name);
}
