// The board: its address holds what it shows, and it keeps up with the service.

import { dayOf, sharedRows } from "./days.js";
import { basisMark, byId, element } from "./elements.js";
import { draw, tickRows } from "./rows.js";
import { startSearch } from "./search.js";
import { MOST_PRODUCTS, Refused, ask, askEach, keepRefusal, named, statusesOf } from "./service.js";
import {
  DAY, FRANKFURT, clock, dayAround, dayIn, dayText, momentText, now, placeOf, secondsText, timeText, zoneNamed,
} from "./times.js";

const REFRESH = 30e3, RETRY = 5e3;
const address = () => new URLSearchParams(location.search);
const selection = () => [...new Set(address().getAll("product"))];
let nextRefresh = 0, lastGood = null, round = 0, notices = [];

/** Returns the parameters that fix the board's instant. An `at` without a zone is on the clock that `tz` names. */
const instantAsked = () => address().has("at") ? [["at", address().get("at")], ["tz", clock.zone]] : [];

async function refresh() {
  const mine = ++round, at = instantAsked();
  nextRefresh = Infinity;
  try {
    if (address().has("family")) await addFamilies(mine);
    const symbols = selection();
    const [statuses, health] = await Promise.all([statusesOf(symbols, at), ask("healthz", [])]);
    const known = statuses.filter(one => !(one instanceof Refused));
    const products = [...new Set(known.map(one => one.product))];
    const instant = known.length ? Date.parse(known[0].at) : Date.now(), ahead = instant - Date.now();
    const from = ["from", dayIn(Math.max(instant - 2 * DAY, Date.UTC(2000, 0, 1)), FRANKFURT)];
    const [sessions, events] = await Promise.all([
      askEach("v1/sessions", products, [from, ["to", "P10D"]]),
      askEach("v1/agenda", products, [from, ["to", "P16D"]]),
    ]);
    if (mine !== round) return;
    clock.fixedAt = at.length && known.length ? instant : null;
    clock.serverAhead = !at.length && Math.abs(ahead) > 3000 ? ahead : 0;
    const axis = dayAround(instant), rows = show(symbols, statuses, sessions, events, axis);
    if (known.length) showAgenda(products, events, dayIn(instant, FRANKFURT));
    showTrouble([...notices, health.rules_error && `The last good rules are in force: ${health.rules_error}`], false);
    const edges = rows.flatMap(({ shown }) => [shown.next?.time, ...shown.phases.flatMap(one => [one.start, one.end])]);
    const change = Math.min(axis[1], ...edges.filter(edge => edge > instant)) - now();
    lastGood = now();
    nextRefresh = Date.now() + (at.length ? REFRESH : Math.min(Math.max(change, 500), REFRESH));
  } catch (error) {
    if (mine !== round) return;
    const since = lastGood ? ` What you see is from ${momentText(lastGood)}, and may be out of date.` : "";
    showTrouble([error instanceof Refused ? error.message : `The service does not answer.${since} Trying again.`], true);
    nextRefresh = Date.now() + RETRY;
  }
  tick();
}

/** Replaces the families in the address by their products, so that each can be removed alone. */
async function addFamilies(mine) {
  const changed = address(), families = changed.getAll("family");
  const membersOf = family => ask("v1/status", [["family", family], ...instantAsked()]).catch(keepRefusal);
  const answers = await Promise.all(families.map(membersOf));
  if (mine !== round) return;
  changed.delete("family");
  answers.forEach((rows, place) => {
    if (rows instanceof Refused) notices.push(`${families[place]} was not added: ${rows.message}.`);
    else rows.filter(one => !changed.getAll("product").includes(one.product))
      .forEach(one => changed.append("product", one.product));
  });
  history.replaceState(null, "", `?${changed}`);
}

function show(symbols, statuses, sessions, events, axis) {
  const days = [], refusals = [];
  statuses.forEach((status, place) => {
    const symbol = symbols[place], own = sessions.filter(one => one.product === status.product);
    if (status instanceof Refused) refusals.push({ symbol, message: status.message });
    else days.push(dayOf(symbol, status, own, events.filter(one => one.products.includes(status.product)), axis));
  });
  const rows = sharedRows(days);
  byId("board").hidden = !symbols.length;
  byId("empty").hidden = symbols.length > 0;
  byId("below").hidden = !days.length;
  draw(rows, refusals, axis, symbol => choose("product", selection().filter(one => one !== symbol)));
  return rows;
}

function showAgenda(products, events, today) {
  const coming = events.filter(one => one.day >= today)
    .sort((one, other) => (one.day + (one.time ?? "")).localeCompare(other.day + (other.time ?? "")));
  const lines = coming.map(event => element("li", event.event,
    element("span", "", event.time ? `${dayText(event.time, clock.zone)} ${timeText(event.time)}` : dayText(event.day)),
    element("b", "", event.products.join(" ")),
    element("span", "", event.description, ...basisMark(event.basis))));
  if (!lines.length) lines.push(element("li", "", element("span", "", "Nothing is out of the ordinary.")));
  byId("agenda").replaceChildren(...lines);
  byId("remarks").textContent = events.remarks;
  const link = (...pairs) => new URL(`v1/agenda?${new URLSearchParams([...named(products), ...pairs])}`, location).href;
  byId("calendar").href = link(["from", "last month"], ["to", "P1Y"], ["format", "ics"]);
  byId("subscribe").href = byId("calendar").href.replace(/^http/, "webcal");
  byId("workbook").href = link(["from", today], ["tz", clock.zone], ["format", "xlsx"]);
  byId("workbook").parentNode.hidden = products.length > MOST_PRODUCTS;
}

function showTrouble(texts, isStale) {
  const text = texts.filter(Boolean).join(" ");
  if (byId("trouble").textContent !== text) Object.assign(byId("trouble"), { textContent: text, hidden: !text });
  document.body.classList.toggle("stale", isStale);
}

function tick() {
  const shown = `${dayText(now(), clock.zone)} ${dayIn(now(), clock.zone).slice(0, 4)}, ${secondsText(now())}`;
  const still = clock.fixedAt ? shown : address().get("at") ?? "";
  if (byId("still-at").textContent !== still) byId("still-at").textContent = still;
  byId("clock").textContent = address().has("at") ? "" : shown;
  tickRows();
  if (Date.now() >= nextRefresh) refresh();
}

function choose(name, values) {
  const changed = address();
  changed.delete(name);
  values.forEach(value => changed.append(name, value));
  history.pushState(null, "", `?${changed}`);
  followAddress();
}

function followAddress() {
  const live = address(), asked = live.get("tz") || FRANKFURT;
  clock.zone = zoneNamed(asked) ?? FRANKFURT;
  notices = zoneNamed(asked) ? [] : [`The zone ${asked} is not known, so times are Frankfurt's.`];
  const zones = new Set([FRANKFURT, "UTC", "Europe/London", "America/New_York", "America/Chicago", "Asia/Singapore",
    Intl.DateTimeFormat().resolvedOptions().timeZone, clock.zone]);
  byId("zone").replaceChildren(...[...zones].map(name => new Option(placeOf(name), name, false, name === clock.zone)));
  byId("still").hidden = !live.has("at");
  live.delete("at");
  byId("live").href = `?${live}`;
  refresh();
}

startSearch((name, value) => choose(name, [...new Set([...address().getAll(name), value])]));
byId("zone").onchange = event => choose("tz", [event.target.value]);
window.onpopstate = followAddress;
followAddress();
setInterval(tick, 250);
