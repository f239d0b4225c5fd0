// The board's clock, and how it spells times.

export const MINUTE = 60e3, HOUR = 60 * MINUTE, DAY = 24 * HOUR, FRANKFURT = "Europe/Berlin";
const SHORT_NAMES = {
  ET: "America/New_York", CT: "America/Chicago", CET: FRANKFURT, CEST: FRANKFURT, MEZ: FRANKFURT, MESZ: FRANKFURT,
  FRANKFURT,
};

// The server's clock decides. With `fixedAt`, the board stands still at that instant.
export const clock = { zone: FRANKFURT, serverAhead: 0, fixedAt: null };
export const now = () => clock.fixedAt ?? Date.now() + clock.serverAhead;

/** Returns the zone that an address names, or null if the browser does not know it. */
export function zoneNamed(name) {
  try {
    const zone = SHORT_NAMES[name.toUpperCase()] ?? name;
    new Date().toLocaleString("en-GB", { timeZone: zone });
    return zone;
  } catch {
    return null;
  }
}

export const placeOf = zone => zone === FRANKFURT ? "Frankfurt" : zone.split("/").pop().replaceAll("_", " ");

const formats = new Map();

function spelt(instant, timeZone, parts, locale = "en-GB") {
  const key = JSON.stringify([timeZone, parts, locale]);
  if (!formats.has(key)) formats.set(key, new Intl.DateTimeFormat(locale, { timeZone, hourCycle: "h23", ...parts }));
  return formats.get(key).format(new Date(instant));
}

export const timeText = instant => spelt(instant, clock.zone, { hour: "2-digit", minute: "2-digit" });
export const secondsText = instant => spelt(instant, clock.zone, { timeStyle: "medium" });
export const dayText = (instant, zone = "UTC") =>
  spelt(instant, zone, { weekday: "short", day: "numeric", month: "short" });
export const dayIn = (instant, zone) => spelt(instant, zone, { dateStyle: "short" }, "sv-SE");

/** Spells a time, with its weekday if that is not today, and its date if it is a week or more away. */
export function momentText(instant, withSeconds = false) {
  const time = withSeconds && new Date(instant).getUTCSeconds() ? secondsText(instant) : timeText(instant);
  if (dayIn(instant, clock.zone) === dayIn(now(), clock.zone)) return time;
  if (Math.abs(new Date(instant) - now()) >= 6 * DAY) return dayText(instant, clock.zone);
  return `${spelt(instant, clock.zone, { weekday: "short" })} ${time}`;
}

/** Spells a countdown in words, so that it cannot be taken for a time of day. */
export function lengthText(length) {
  const seconds = Math.max(Math.ceil(length / 1000), 0);
  const minutes = Math.floor(seconds / 60), hours = Math.floor(minutes / 60);
  const counts = hours >= 24 ? { d: Math.floor(hours / 24), h: hours % 24 }
    : minutes >= 10 ? { h: hours, min: minutes % 60 }
    : { min: minutes, s: seconds % 60 };
  const parts = Object.entries(counts).filter(([, count]) => count).map(([unit, count]) => `${count} ${unit}`);
  return parts.length ? `in ${parts.join(" ")}` : "now";
}

/** Returns the start and end of the day that holds an instant, on the board's clock. It may have 23 or 25 hours. */
export function dayAround(instant) {
  const step = 15 * MINUTE, day = dayIn(instant, clock.zone);
  let start = instant - instant % step, end = start;
  while (dayIn(start - step, clock.zone) === day) start -= step;
  while (dayIn(end, clock.zone) === day) end += step;
  return [start, end];
}
