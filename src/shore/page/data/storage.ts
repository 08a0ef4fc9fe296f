import { useState } from "preact/hooks";

/** Values in the browser's storage, which survive when a component is unmounted or the page is reloaded. */
class BrowserStorage {
  private readonly values = new Map<string, unknown>();

  constructor(private readonly storage: () => Storage) {}

  get<T>(name: string): T | undefined {
    if (!this.values.has(name)) {
      const stored = this.attempt((storage) => JSON.parse(storage.getItem(prefix + name) ?? "null"));
      this.values.set(name, stored ?? undefined);
    }
    return this.values.get(name) as T | undefined;
  }

  /** Setting undefined removes the value. */
  set(name: string, value: unknown): void {
    this.values.set(name, value);
    this.attempt((storage) =>
      value === undefined ? storage.removeItem(prefix + name) : storage.setItem(prefix + name, JSON.stringify(value)),
    );
  }

  // A browser may forbid storage. The values then last as long as the page.
  private attempt(use: (storage: Storage) => unknown): unknown {
    try {
      return use(this.storage());
    } catch {
      return undefined;
    }
  }
}

let prefix = "";

/** Keeps the values of users who share a browser apart. Call it before any value is read or set. */
export function setStorageOwner(user: string, station: string): void {
  prefix = `lutra/${station}/${user}/`;
}

/** For all of a browser's tabs. */
export const drafts = new BrowserStorage(() => localStorage);
/** For one tab. */
export const tabState = new BrowserStorage(() => sessionStorage);

/** Like `useState`, but it lasts through a reload of this tab. */
export function useTabState<T>(name: string): [T | undefined, (value?: T) => void] {
  const [, redraw] = useState({});
  const set = (value?: T): void => {
    tabState.set(name, value);
    redraw({});
  };
  return [tabState.get<T>(name), set];
}

/**
 * What a user has drawn or typed and not yet sent. It lasts through a change of view or tool, a reload and a new login,
 * until it is discarded. Members that were never changed follow `initial`. All must survive JSON.
 */
export function useDraft<T extends object>(
  name: string,
  initial: T,
): [draft: T, change: (members: Partial<T>) => void, discard: () => void] {
  const [, redraw] = useState({});
  const set = (members?: Partial<T>): void => {
    drafts.set(name, members && { ...drafts.get<Partial<T>>(name), ...members });
    redraw({});
  };
  return [{ ...initial, ...drafts.get<Partial<T>>(name) }, set, () => set(undefined)];
}
