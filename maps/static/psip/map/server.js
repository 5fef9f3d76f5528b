// Requests to PSIP. Of several on one channel only the latest counts, so a slow answer never
// overwrites a newer one.
const running = new Map();

export function address(url, values) {
  const given = Object.entries(values).filter(([, value]) => value !== null && value !== undefined);
  return `${url}?${new URLSearchParams(given)}`;
}

export function cancel(channel) {
  running.get(channel)?.abort();
}

// Gives JSON or HTML text; null if the request was overtaken or has failed.
export async function ask(channel, url, values) {
  cancel(channel);
  const controller = new AbortController();
  running.set(channel, controller);
  try {
    const response = await fetch(address(url, values), { signal: controller.signal, redirect: "error" });
    if (!response.ok) throw new Error(response.statusText);
    return await (response.headers.get("Content-Type").includes("json") ? response.json() : response.text());
  } catch {
    if (!controller.signal.aborted) reportFailure();
    return null;
  }
}

export function reportFailure() {
  document.querySelector("[data-part=failure]")?.removeAttribute("hidden");
}
