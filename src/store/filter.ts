import type { LingerEvent } from "../core/events.ts";

/** An event as the server keeps and sends it. */
export type StoredEvent = LingerEvent & { readonly id: number; readonly run: string };

/** Which events are wanted. A list matches any of its items. */
export interface TopicFilter {
  readonly camera?: readonly string[];
  readonly zone?: readonly string[];
  readonly type?: readonly string[];
}

/** Which stored events are wanted. */
export interface HistoryFilter extends TopicFilter {
  /** Only ids above this. */
  readonly after?: number;
  /** Bounds on `at`, in milliseconds: from `since`, and before `until`. */
  readonly since?: number;
  readonly until?: number;
  readonly track?: { readonly run: string; readonly id: number };
}

export function matches(event: LingerEvent, { camera, zone, type }: TopicFilter): boolean {
  return (camera?.includes(event.camera) ?? true) && (type?.includes(event.type) ?? true) &&
    (!zone || ("zone" in event && zone.includes(event.zone)));
}
