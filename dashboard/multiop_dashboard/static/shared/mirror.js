// A mirror serves the boards of several stations, and takes no orders.

export const isMirror = document.documentElement.classList.contains("mirror");

/**
 * Returns an address that means the same station as this page's does.
 * @param {string} path
 * @param {Record<string, string>} query
 */
export function ofThisStation(path, query = {}) {
  const station = new URLSearchParams(location.search).get("station");
  const words = String(new URLSearchParams({ ...query, ...(station && { station }) }));
  return words ? `${path}?${words}` : path;
}
