// The board shows what the routes answer, and computes no hours of its own. Text is only ever added as text.

const HOUR = 3600e3, DAY = 24 * HOUR, REFRESH = 30e3, RETRY = 5e3;
const FRANKFURT = "Europe/Berlin";
const PHASES = {
  pre_trading: "Pre-trading", opening_auction: "Opening auction", continuous: "Continuous trading",
  closing_auction: "Closing auction", post_trading: "Post-trading", off_book: "Off-book trading",
  off_book_post_trading: "Off-book post-trading",
};

const byId = id => document.getElementById(id);
const address = () => new URLSearchParams(location.search);
const selection = () => [...new Set(address().getAll("product"))];
const named = products => products.map(id => ["product", id]);

let serverAhead = 0, nextRefresh = 0, lastGood = null, round = 0, searchRound = 0, typing;
let zone = FRANKFURT, tickers = [];
// The server's clock decides. With `at` in the address, the board stands still at that instant.
let fixedAt = null;
const now = () => fixedAt ?? Date.now() + serverAhead;

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

const mark = basis => basis === "published" ? [] : [" ", element("span", "mark", basis)];

class Refused extends Error {}

async function ask(route, pairs) {
  const response = await fetch(`${route}?${new URLSearchParams(pairs)}`, { signal: AbortSignal.timeout(20e3) });
  if (response.status === 400) throw new Refused((await response.json()).error);
  if (!response.ok) throw new Error(response.statusText);
  return Object.assign(await response.json(), { remarks: response.headers.get("Eurex-Remark") ?? "" });
}

// Times

const spelt = (instant, timeZone, parts) => new Date(instant).toLocaleString("en-GB", { timeZone, hourCycle: "h23", ...parts });
const timeText = instant => spelt(instant, zone, { hour: "2-digit", minute: "2-digit" });
const dayText = (instant, timeZone = "UTC") => spelt(instant, timeZone, { weekday: "short", day: "numeric", month: "short" });
const wallText = (instant, timeZone) => new Date(instant).toLocaleString("sv-SE", { timeZone });
const dayIn = (instant, timeZone) => wallText(instant, timeZone).slice(0, 10);
const offsetAt = instant => Date.parse(`${wallText(instant, zone).replace(" ", "T")}Z`) - instant;

function momentText(instant) {
  const isToday = dayIn(instant, zone) === dayIn(now(), zone);
  return `${isToday ? "" : `${spelt(instant, zone, { weekday: "short" })} `}${timeText(instant)}`;
}

function lengthText(length) {
  const days = Math.floor(length / DAY), rest = new Date(Math.max(length, 0)).toISOString().slice(11, 19);
  return days > 0 ? `${days} d ${rest}` : rest;
}

// Cards

function card(symbol, title, ...children) {
  const remove = element("button", "", "×");
  remove.ariaLabel = `Remove ${symbol}`;
  remove.onclick = () => choose("product", selection().filter(one => one !== symbol));
  const made = element("article", "card", element("h2", "", ...title), remove, ...children);
  made.dataset.product = symbol;
  return made;
}

function productCard(symbol, status, sessions) {
  const at = Date.parse(status.at);
  const session = sessions.find(one => one.trading_day === status.trading_day) ?? sessions.find(one => Date.parse(one.close) > at);
  const edge = status.is_open ? "close" : "open";
  const turn = sessions.map(one => one[edge]).find(one => Date.parse(one) > at);
  const state = element("p", "state", element("b", "", status.is_open ? "OPEN" : "CLOSED"), ` ${status.reason}`,
    status.halted ? ", but halted by an outage" : "", ...mark(status.basis));
  state.title = status.notes.join("\n");
  const lines = [state], phase = PHASES[status.next_phase] ?? "Ends";
  if (turn ?? status.next_change) lines.push(countdown(turn ? (status.is_open ? "Closes" : "Opens") : phase, turn ?? status.next_change));
  if (turn && status.next_change && status.next_change !== turn) {
    lines.push(element("p", "then", `${phase} at ${momentText(status.next_change)}`));
  }
  const made = card(symbol, [`${status.product} `, element("span", "", status.name)], ...lines, ...(session ? timeline(session) : []));
  made.classList.toggle("open", status.is_open);
  return made;
}

function countdown(what, moment) {
  const left = element("b", "");
  tickers.push(() => { left.textContent = lengthText(Math.ceil((Date.parse(moment) - now()) / 1000) * 1000); });
  return element("p", "countdown", `${what} in `, left, `, at ${momentText(moment)}`);
}

function timeline(session) {
  const phases = Object.keys(PHASES).map(key => [key, Date.parse(session[`${key}_start`]), Date.parse(session[`${key}_end`])])
    .filter(([, start, end]) => start < end);
  const day = Date.parse(session.trading_day), midnight = day - offsetAt(day + 12 * HOUR);
  const first = Math.min(midnight, ...phases.map(one => one[1])), last = Math.max(midnight + DAY, ...phases.map(one => one[2]));
  const share = length => `${100 * length / (last - first)}%`;
  const track = element("div", "track"), axis = element("div", "axis"), needle = element("i", "needle");
  for (const [key, start, end] of phases) {
    const bar = track.appendChild(element("i", key));
    Object.assign(bar.style, { left: share(start - first), width: share(end - start) });
    bar.title = `${PHASES[key]} ${timeText(start)}–${timeText(end)}`;
  }
  for (let tick = midnight - DAY; tick < last; tick += 6 * HOUR) {
    if (tick > first) axis.appendChild(element("span", "", timeText(tick))).style.left = share(tick - first);
  }
  track.append(needle);
  tickers.push(() => {
    needle.hidden = now() < first || now() >= last;
    needle.style.left = share(now() - first);
  });
  const hours = `${dayText(day)}, ${timeText(session.open)}–${timeText(session.close)}`;
  return [element("p", "session", hours, ...mark(session.basis)), track, axis];
}

function showAgenda(products, events, from) {
  const lines = events.map(event => element("li", event.event,
    element("span", "", event.time ? `${dayText(event.time, zone)} ${timeText(event.time)}` : dayText(event.day)),
    element("b", "", event.products.join(" ")),
    element("span", "", event.description, ...mark(event.basis))));
  byId("agenda").replaceChildren(...(lines.length ? lines : [element("li", "", element("span", "", "Nothing is out of the ordinary."))]));
  byId("remarks").textContent = events.remarks;
  const link = (...pairs) => new URL(`v1/agenda?${new URLSearchParams([...named(products), ...pairs])}`, location).href;
  byId("calendar").href = link(["from", "last month"], ["to", "P1Y"], ["format", "ics"]);
  byId("subscribe").href = byId("calendar").href.replace(/^http/, "webcal");
  byId("workbook").href = link(["from", from], ["tz", zone], ["format", "xlsx"]);
}

// Keeping up

async function statusesOf(symbols, at) {
  // A symbol that is refused, or that repeats a product, is found by asking about each alone.
  const together = await ask("v1/status", [...named(symbols), ...at]).catch(keepRefusal);
  if (together.length === symbols.length) return together;
  return Promise.all(symbols.map(symbol => ask("v1/status", [["product", symbol], ...at]).then(([one]) => one, keepRefusal)));
}

function keepRefusal(error) {
  if (error instanceof Refused) return error;
  throw error;
}

async function refresh() {
  const mine = ++round, symbols = selection(), at = address().has("at") ? [["at", address().get("at")]] : [];
  nextRefresh = Infinity;
  try {
    const [statuses, health] = await Promise.all([symbols.length ? statusesOf(symbols, at) : [], ask("healthz", [])]);
    const known = statuses.filter(one => !(one instanceof Refused)), products = [...new Set(known.map(one => one.product))];
    let sessions = [], events = [], from;
    if (known.length) {
      const instant = Date.parse(known[0].at), ahead = instant - Date.now();
      if (mine === round) [fixedAt, serverAhead] = at.length ? [instant, 0] : [null, Math.abs(ahead) > 3000 ? ahead : 0];
      from = dayIn(instant, FRANKFURT);
      [sessions, events] = await Promise.all([
        ask("v1/sessions", [...named(products), ["from", dayIn(instant - DAY, FRANKFURT)], ["to", "P9D"]]),
        ask("v1/agenda", [...named(products), ["from", from]]),
      ]);
    }
    if (mine !== round) return;
    tickers = [];
    byId("cards").replaceChildren(...statuses.map((one, place) => one instanceof Refused
      ? card(symbols[place], [symbols[place]], element("p", "", one.message))
      : productCard(symbols[place], one, sessions.filter(session => session.product === one.product))));
    if (known.length) showAgenda(products, events, from);
    byId("below").hidden = !known.length;
    byId("empty").hidden = symbols.length > 0;
    showTrouble(health.rules_error && `The last good rules are in force: ${health.rules_error}`, false);
    const change = Math.min(...known.map(one => Date.parse(one.next_change) || Infinity)) - now();
    [lastGood, nextRefresh] = [now(), Date.now() + Math.min(Math.max(change, 500), REFRESH)];
  } catch (error) {
    if (mine !== round) return;
    const since = lastGood ? ` What you see is from ${momentText(lastGood)}.` : "";
    showTrouble(error instanceof Refused ? error.message : `The service does not answer.${since}`, true);
    nextRefresh = Date.now() + RETRY;
  }
  tick();
}

function showTrouble(text, isStale) {
  Object.assign(byId("trouble"), { textContent: text ?? "", hidden: !text });
  document.body.classList.toggle("stale", isStale);
}

function tick() {
  byId("clock").textContent = `${dayText(now(), zone)} ${spelt(now(), zone, { timeStyle: "medium" })}`;
  tickers.forEach(update => update());
  if (Date.now() >= nextRefresh) refresh();
}

// The selection

function choose(name, values) {
  const changed = address();
  changed.delete(name);
  values.forEach(value => changed.append(name, value));
  history.pushState(null, "", `?${changed}`);
  followAddress();
}

function followAddress() {
  try {
    zone = address().get("tz") || FRANKFURT;
    timeText(0);
  } catch {
    zone = FRANKFURT;
  }
  const zones = new Set([FRANKFURT, "UTC", "Europe/London", "America/New_York", "America/Chicago", "Asia/Singapore",
    Intl.DateTimeFormat().resolvedOptions().timeZone, zone]);
  const place = name => name === FRANKFURT ? "Frankfurt" : name.split("/").pop().replaceAll("_", " ");
  byId("zone").replaceChildren(...[...zones].map(name => new Option(place(name), name, false, name === zone)));
  refresh();
}

function closeSearch() {
  clearTimeout(typing);
  searchRound++;
  byId("matches").replaceChildren();
}

async function search() {
  clearTimeout(typing);
  const mine = ++searchRound, text = byId("words").value.trim();
  if (!text) return closeSearch();
  let found = await ask("v1/products", { text }).catch(() => []);
  if (!found.length) found = await ask("v1/status", { product: text }).catch(() => []);  // A broker's symbol.
  if (mine !== searchRound) return;
  const matches = found.slice(0, 8).map(one => {
    const button = element("button", "", element("b", "", one.product), ` ${one.name}`, one.gone_by || one.last_day ? " (gone)" : "");
    button.type = "button";
    button.onclick = () => {
      byId("words").value = "";
      closeSearch();
      choose("product", [...new Set([...selection(), one.product])]);
    };
    return button;
  });
  byId("matches").replaceChildren(...(matches.length ? matches : [element("p", "", "Nothing matches.")]).map(one => element("li", "", one)));
  return matches[0];
}

byId("words").oninput = () => {
  clearTimeout(typing);
  typing = setTimeout(search, 200);
};
byId("search").onsubmit = async event => {
  event.preventDefault();
  (await search())?.click();
};
byId("search").onkeydown = event => {
  const stops = [byId("words"), ...byId("matches").querySelectorAll("button")], step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (event.key === "Escape") closeSearch();
  if (step) {
    event.preventDefault();
    stops[stops.indexOf(event.target) + step]?.focus();
  }
};
document.onclick = event => byId("search").contains(event.target) || closeSearch();
byId("zone").onchange = event => choose("tz", [event.target.value]);
window.onpopstate = followAddress;
followAddress();
setInterval(tick, 250);
