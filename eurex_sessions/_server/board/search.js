// The search box, which adds a product or a whole family.

import { byId, element } from "./elements.js";
import { Refused, ask, keepRefusal } from "./service.js";

let round = 0, typing;

function close() {
  clearTimeout(typing);
  round++;
  byId("matches").replaceChildren();
}

function choice(add, name, value, ...content) {
  const button = Object.assign(element("button", "", ...content), { type: "button" });
  button.onclick = () => {
    byId("words").value = "";
    byId("words").focus();
    close();
    add(name, value);
  };
  return button;
}

async function choicesFor(text, add) {
  let found = await ask("v1/products", { text });
  if (!found.length) found = await ask("v1/status", { product: text }).catch(keepRefusal);  // A broker's symbol.
  if (found instanceof Refused) return [];
  const isGone = one => one.gone_by || one.last_day, words = text.toLowerCase().split(/\s+/);
  const families = [...new Set(found.filter(one => one.family && !isGone(one)).map(one => one.family))]
    .filter(family => words.every(word => family.toLowerCase().includes(word)))
    .sort((one, other) => one.length - other.length).slice(0, 3)
    .map(family => choice(add, "family", family, "Add the family ", element("b", "", family)));
  const products = found.slice(0, 8).map(one =>
    choice(add, "product", one.product, element("b", "", one.product), ` ${one.name}`, isGone(one) ? " (gone)" : ""));
  return found[0]?.product === text.toUpperCase() ? [...products, ...families] : [...families, ...products];
}

/** Shows what matches the box's text, and returns the first match. */
async function search(add) {
  clearTimeout(typing);
  const mine = ++round, text = byId("words").value.trim();
  if (!text) return close();
  let message = "Nothing matches.";
  const matches = await choicesFor(text, add).catch(error => {
    message = error instanceof Refused ? error.message : "The service does not answer, so nothing can be searched.";
    return [];
  });
  if (mine !== round) return;
  const shown = matches.length ? matches : [element("p", "", message)];
  byId("matches").replaceChildren(...shown.map(one => element("li", "", one)));
  return matches[0];
}

/** `add` is called with "product" or "family", and the one that was chosen. */
export function startSearch(add) {
  byId("words").oninput = () => {
    clearTimeout(typing);
    typing = setTimeout(search, 200, add);
  };
  byId("search").onsubmit = async event => {
    event.preventDefault();
    (await search(add))?.click();
  };
  byId("search").onkeydown = event => {
    const stops = [byId("words"), ...byId("matches").querySelectorAll("button")];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Escape") close();
    if (step) {
      event.preventDefault();
      stops[stops.indexOf(event.target) + step]?.focus();
    }
  };
  document.onclick = event => byId("search").contains(event.target) || close();
}
