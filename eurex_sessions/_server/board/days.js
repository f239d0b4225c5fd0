// What each product's row says today. It arranges what the routes answer, and computes no hours of its own.

import { FRANKFURT, dayIn, timeText } from "./times.js";

export const PHASES = {
  pre_trading: "Pre-trading", opening_auction: "Opening auction", continuous: "Continuous trading",
  closing_auction: "Closing auction", post_trading: "Post-trading", off_book: "Off-book trading",
  off_book_post_trading: "Off-book post-trading",
};
// The events that put a row at the top, the most pressing first.
const EXCEPTIONS = ["halt", "holiday", "early_close", "last_trade", "last_day", "first_day", "hours_move"];

export function phasesOf(session) {
  return Object.keys(PHASES)
    .map(key => ({ key, start: Date.parse(session[`${key}_start`]), end: Date.parse(session[`${key}_end`]) }))
    .filter(({ start, end }) => start < end);
}

function exceptionText({ event, description, time, contract }) {
  if (event === "holiday") return description.replace(/^Closed: /, "");
  if (event === "last_trade") return `Last trade ${timeText(time)} (${contract})`;
  if (event === "halt") return `${timeText(time)} ${description}`;
  return time ? `${description} ${timeText(time)}` : description;
}

/** Returns when the product next opens or closes. A symbol's contract may end first, or be listed only later. */
function turnOf(status, sessions, at) {
  const usual = sessions.map(one => Date.parse(one[status.is_open ? "close" : "open"])).find(time => time > at);
  const change = Date.parse(status.next_change);
  if (!change) return null;
  const time = status.is_open && status.next_phase === "closed" || !usual ? change : Math.max(usual, change);
  return { what: status.is_open ? "Closes" : "Opens", time };
}

function stateOf(status, phases, exceptions, isEnded, at) {
  if (status.halted) return ["halted", "HALTED"];
  if (status.is_open) return ["open", status.phase === "opening_auction" ? "OPEN, auction" : "OPEN"];
  if (isEnded) return ["ended", "Not listed"];
  if (status.phase !== "closed") return ["between", PHASES[status.phase]];
  const isOffBook = phases.some(({ key, start, end }) => key === "off_book" && start <= at && at < end);
  if (isOffBook) return ["between", "Off-book only"];
  if (exceptions.some(one => one.kind === "holiday")) return ["holiday", "HOLIDAY"];
  return ["closed", status.reason === "weekend" ? "Weekend" : "Closed"];
}

/** Returns one symbol's day, given its product's sessions and events, and the start and end of the axis. */
export function dayOf(symbol, status, sessions, events, [first, last]) {
  const at = Date.parse(status.at), today = dayIn(at, FRANKFURT);
  const phases = sessions.flatMap(phasesOf).filter(({ start, end }) => start < last && end > first);
  const exceptions = events
    .filter(one => EXCEPTIONS.includes(one.event))
    .filter(one => !status.contract || !one.contract || one.contract === status.contract)
    .filter(one => one.time ? first <= Date.parse(one.time) && Date.parse(one.time) < last : one.day === today)
    .map(one => ({ kind: one.event, text: exceptionText(one), time: Date.parse(one.time) || null }))
    .sort((one, other) => EXCEPTIONS.indexOf(one.kind) - EXCEPTIONS.indexOf(other.kind));
  const isEnded = !status.is_open
    && (!status.next_change || /^(the contract|not listed|no longer listed)/.test(status.reason));
  const lastTrades = exceptions.filter(one => one.kind === "last_trade" && one.time > at)
    .map(one => ({ what: "Last trade", time: one.time }));
  const [next] = [turnOf(status, sessions, at), ...lastTrades].filter(Boolean)
    .sort((one, other) => one.time - other.time);
  const [state, word] = stateOf(status, phases, exceptions, isEnded, at);
  const session = sessions.find(one => one.trading_day === status.trading_day)
    ?? sessions.find(one => Date.parse(one.close) > at);
  return { members: [{ symbol, status }], session, shown: { state, word, next, exceptions, phases } };
}

/** Merges the days that look the same, and puts the exceptions first. The others keep their order. */
export function sharedRows(days) {
  const rows = new Map();
  for (const day of days) {
    const key = JSON.stringify([day.shown, day.session && phasesOf(day.session)]);
    if (rows.has(key)) rows.get(key).members.push(...day.members);
    else rows.set(key, day);
  }
  const start = ({ shown }) => shown.exceptions[0]?.time ?? 0;
  return [...rows.values()].sort((one, other) => rank(one) - rank(other) || start(one) - start(other));
}

function rank({ shown }) {
  if (shown.state === "halted") return -1;
  return shown.exceptions.length ? EXCEPTIONS.indexOf(shown.exceptions[0].kind) : EXCEPTIONS.length;
}
