// Drawing the rows, their shared axis, and the details of the one that is selected.

import { PHASES, phasesOf } from "./days.js";
import { basisMark, byId, element } from "./elements.js";
import { HOUR, dayText, lengthText, momentText, now, timeText } from "./times.js";

let selected = null, tickers = [], span = [0, 1];
const share = instant => `${100 * (instant - span[0]) / (span[1] - span[0])}%`;
const clipped = instant => Math.min(Math.max(instant, span[0]), span[1]);

/** Draws the rows, and the symbols that were refused with their messages. The focus stays on what had it. */
export function draw(rows, refusals, axis, remove) {
  const focused = document.activeElement?.dataset.focus;
  [span, tickers] = [axis, []];
  byId("board").style.setProperty("--count", rows.length + refusals.length);
  byId("board").classList.toggle("roomy", rows.length + refusals.length <= 20);
  drawAxis();
  byId("rows").replaceChildren(
    ...refusals.map(one => refusedRow(one, remove)), ...rows.map(one => productRow(one, remove)));
  if (!focused) return;
  const stops = [...byId("rows").querySelectorAll("[data-focus]")];
  const same = stops.find(one => one.dataset.focus === focused || one.symbols?.includes(focused));
  (same ?? stops[0] ?? byId("words")).focus({ preventScroll: true });
}

export function tickRows() {
  byId("needle").style.left = share(clipped(now()));
  tickers.forEach(update => update());
}

function drawAxis() {
  const hours = Array.from({ length: Math.round((span[1] - span[0]) / HOUR) }, (_, hour) => span[0] + hour * HOUR);
  const ticks = hours.filter(tick => timeText(tick).slice(0, 2) % 3 === 0 && timeText(tick) !== timeText(tick - HOUR));
  byId("axis").replaceChildren(...ticks.map(tick => {
    const label = element("span", timeText(tick).slice(0, 2) % 6 ? "minor" : "", timeText(tick));
    label.style.left = share(tick);
    return label;
  }));
  const lines = ticks.map(tick => `linear-gradient(var(--line), var(--line)) ${share(tick)} 0 / 1px 100% no-repeat`);
  byId("board").style.setProperty("--grid", lines.join(", "));
}

function row(symbols, className, cells, details) {
  const line = element("button", "line", ...cells), made = element("li", `row ${className}`, line);
  Object.assign(line, { symbols, ariaExpanded: symbols.includes(selected) });
  line.dataset.focus = symbols[0];
  made.classList.toggle("single", symbols.length === 1);
  if (symbols.includes(selected)) made.append(details());
  line.onclick = () => {
    selected = symbols.includes(selected) ? null : symbols[0];
    closeDetails();
    if (selected === null) return;
    line.ariaExpanded = true;
    made.append(details());
  };
  return made;
}

function closeDetails() {
  byId("rows").querySelector(".details")?.remove();
  byId("rows").querySelector('[aria-expanded="true"]')?.setAttribute("aria-expanded", false);
}

function refusedRow({ symbol, message }, remove) {
  const names = element("span", "names", element("b", "", symbol));
  const cells = [names, element("span", "state", "Refused"), element("span", "next", message)];
  const details = () => element("div", "details", element("p", "", removal(symbol, remove), symbol));
  return row([symbol], "refused unusual", cells, details);
}

function productRow({ members, session, shown }, remove) {
  const [{ status }] = members;
  const doubts = [...new Set(members.map(one => one.status.basis))].filter(basis => basis !== "published");
  const ids = [...new Set(members.map(one => one.status.contract ? one.symbol : one.status.product))];
  const names = element("span", "names", element("b", "", ids.join(" ")));
  if (members.length === 1) names.append(" ", element("small", "", status.name));
  const state = element("span", "state", element("b", "", shown.word), doubts.length ? " ≈" : "");
  const next = element("span", "next");
  const today = element("span", "today", shown.exceptions.map(one => one.text).join("; "));
  [state.title, today.title] = [[status.reason, ...doubts].join("; "), today.textContent];
  const cells = [names, state, next, today, track(shown)];
  const className = `${shown.state}${shown.exceptions.length ? " unusual" : ""}`;
  const made = row(members.map(one => one.symbol), className, cells, () => details(members, session, shown, remove));
  if (shown.next) {
    const left = element("span", "left");
    next.append(left, `${shown.next.what} ${momentText(shown.next.time)}`);
    tickers.push(() => {
      const text = lengthText(shown.next.time - now());
      if (left.textContent !== text) left.textContent = text;
      made.classList.toggle("soon", shown.next.time - now() <= HOUR);
    });
  }
  return made;
}

function track({ phases, exceptions }) {
  const made = element("span", "track");
  for (const { key, start, end } of phases) {
    const bar = made.appendChild(element("i", key));
    Object.assign(bar.style, { left: share(clipped(start)), width: share(span[0] + clipped(end) - clipped(start)) });
    bar.title = `${PHASES[key]} ${momentText(start)} – ${momentText(end)}`;
  }
  for (const { time, text } of exceptions.filter(one => one.time)) {
    const mark = Object.assign(made.appendChild(element("b", "", "◆")), { title: text, ariaHidden: true });
    mark.style.left = share(time);
  }
  return made;
}

function removal(symbol, remove) {
  const button = Object.assign(element("button", "", "×"), { ariaLabel: `Remove ${symbol}` });
  button.onclick = () => remove(symbol);
  button.dataset.focus = `remove ${symbol}`;
  return button;
}

function details(members, session, shown, remove) {
  const part = (title, ...content) => element("div", "", element("h3", "", title), ...content);
  const list = items => element("ul", "", ...items.map(item => element("li", "", ...[item].flat())));
  const all = field => [...new Set(members.flatMap(one => one.status[field]))];
  const products = members.map(({ symbol, status }) => [
    removal(symbol, remove), element("b", "", status.product),
    ` ${status.name}${status.contract ? `, ${status.contract}` : ""}`, ...basisMark(status.basis),
  ]);
  const times = (session ? phasesOf(session) : []).map(({ key, start, end }) => element("tr", "",
    element("td", "", PHASES[key]), element("td", "", `${momentText(start, true)} – ${momentText(end, true)}`)));
  const reasons = shown.word === "Off-book only" ? ["Only off-book trading is open."]
    : all("reason").map(reason => `Now: ${reason}.`);
  return element("div", "details",
    part("Products", list(products)),
    ...(session ? [part(`Session of ${dayText(session.trading_day)}`, element("table", "", ...times))] : []),
    part("Notes", list([...reasons, ...shown.exceptions.map(one => one.text), ...all("notes")])),
    part("Sources", list(all("sources").length ? all("sources") : ["None is cited."])));
}

byId("rows").onkeydown = event => {
  const lines = [...byId("rows").querySelectorAll(".line")];
  const place = lines.indexOf(event.target.closest(".row").firstChild);
  const to = { ArrowDown: place + 1, ArrowUp: place - 1, Home: 0, End: lines.length - 1, Escape: place }[event.key];
  if (to === undefined) return;
  event.preventDefault();
  lines[to]?.focus();
  if (event.key === "Escape") {
    selected = null;
    closeDetails();
  }
};
