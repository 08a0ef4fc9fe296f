import { useEffect, useState } from "preact/hooks";

export class ApiError extends Error {
  constructor(
    readonly status: number,
    why: string,
    readonly hasUsers = true,
  ) {
    super(why);
  }
}

export const reasonOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export async function request<T>(path: string, method = "GET", body?: unknown, signal?: AbortSignal): Promise<T> {
  const response = await fetch(path, {
    method,
    signal,
    body: body === undefined ? null : JSON.stringify(body),
    headers: body === undefined ? {} : { "content-type": "application/json" },
  }).catch(() => {
    throw new ApiError(0, "the station does not answer");
  });
  const isJson = response.headers.get("content-type") === "application/json";
  const answer: unknown = isJson ? await response.json() : await response.text();
  if (response.ok) return answer as T;
  const refusal = isJson ? (answer as { error: string; has_users?: boolean }) : { error: String(answer) };
  throw new ApiError(response.status, refusal.error, refusal.has_users);
}

export function systemPath(name: string, ...rest: string[]): string {
  return `/api/systems/${[name, ...rest].map(encodeURIComponent).join("/")}`;
}

export interface Loaded<T> {
  data?: T;
  error?: string;
  /** The time since the data arrived. */
  ageS: number;
  /** There is data, but asking for it again has failed or is long overdue. */
  isStale: boolean;
  reload: () => void;
}

/** Loads again when `key` changes, and after each answer if a pause in seconds is given. With no key, it is idle. */
export function useLoad<T>(key: string | undefined, pauseS = 0, load?: (signal: AbortSignal) => Promise<T>): Loaded<T> {
  const [state, setState] = useState<{ key?: string; data?: T; atMs?: number; error?: string }>({});
  const [round, setRound] = useState(0);
  useEffect(() => {
    if (key === undefined) return;
    let isWanted = true;
    let timer = 0;
    // A browser opens only six connections, so requests that are no longer needed are cancelled.
    const ending = new AbortController();
    const run = async (): Promise<void> => {
      let waitS = pauseS;
      try {
        const data = await (load ? load(ending.signal) : request<T>(key, "GET", undefined, ending.signal));
        if (isWanted) setState({ key, data, atMs: performance.now() });
      } catch (error) {
        if (isWanted) setState((old) => ({ ...(old.key === key ? old : {}), key, error: reasonOf(error) }));
        if (error instanceof ApiError && (error.status === 0 || error.status > 500)) waitS ||= 3;
      }
      if (isWanted && waitS > 0) timer = window.setTimeout(() => void run(), waitS * 1000);
    };
    void run();
    return () => {
      isWanted = false;
      ending.abort();
      clearTimeout(timer);
    };
  }, [key, round]);
  const { data, error, atMs = performance.now() } = state.key === key ? state : {};
  const ageS = (performance.now() - atMs) / 1000;
  const isStale = data !== undefined && (error !== undefined || (pauseS > 0 && ageS > pauseS + 15));
  return { data, error, ageS, isStale, reload: () => setRound((count) => count + 1) };
}
