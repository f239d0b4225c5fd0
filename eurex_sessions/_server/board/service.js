// Asking the service.

export const MOST_PRODUCTS = 100;  // In one request.

export class Refused extends Error {}

export async function ask(route, pairs) {
  const response = await fetch(`${route}?${new URLSearchParams(pairs)}`, { signal: AbortSignal.timeout(20e3) });
  if (response.status === 400) throw new Refused((await response.json()).error);
  if (!response.ok) throw new Error(response.statusText);
  return Object.assign(await response.json(), { remarks: response.headers.get("Eurex-Remark") ?? "" });
}

export const named = products => products.map(id => ["product", id]);

export function keepRefusal(error) {
  if (error instanceof Refused) return error;
  throw error;
}

/** Asks about any number of products, and joins the rows. */
export async function askEach(route, products, pairs) {
  const requests = [];
  for (let first = 0; first < products.length; first += MOST_PRODUCTS) {
    requests.push(ask(route, [...named(products.slice(first, first + MOST_PRODUCTS)), ...pairs]));
  }
  const answers = await Promise.all(requests);
  return Object.assign(answers.flat(), { remarks: answers.map(one => one.remarks).join(" ").trim() });
}

/** Returns a status or a Refused for each symbol. One that is refused, or is repeated, is found by halving the list. */
export async function statusesOf(symbols, pairs) {
  const together = !symbols.length || symbols.length > MOST_PRODUCTS ? []
    : await ask("v1/status", [...named(symbols), ...pairs]).catch(keepRefusal);
  if (together.length === symbols.length) return together;
  if (symbols.length === 1) return [together];
  const halves = [symbols.slice(0, symbols.length >> 1), symbols.slice(symbols.length >> 1)];
  return (await Promise.all(halves.map(half => statusesOf(half, pairs)))).flat();
}
