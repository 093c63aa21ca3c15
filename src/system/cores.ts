/** The cores that this process may use. Deno counts CPU affinity and container quotas. */
export function usableCores(): number {
  return Math.max(1, navigator.hardwareConcurrency);
}
