// Building the page. Text is only ever added as text.

export const byId = id => document.getElementById(id);

export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

export const basisMark = basis => basis === "published" ? [] : [" ", element("span", "mark", basis)];
