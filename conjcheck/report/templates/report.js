"use strict";
// The page is whole without this script, which adds search, filters and the graph's highlighting.
(() => {
  const form = document.querySelector("form.filters");
  const fields = form.elements;
  const claims = [...document.querySelectorAll("article.claim")];
  const texts = new Map();
  form.hidden = false;
  document.body.classList.toggle("many", claims.length > 200);

  function textOf(claim) {
    if (!texts.has(claim)) {
      // Not the code or the grid, whose words are much the same in every claim.
      const parts = claim.querySelectorAll(":scope > :not(details), .labels");
      texts.set(claim, [claim.id, ...[...parts].map((x) => x.textContent)].join(" ").toLowerCase());
    }
    return texts.get(claim);
  }

  function filter() {
    const words = fields.words.value.toLowerCase().split(/\s+/).filter(Boolean);
    for (const claim of claims) {
      claim.hidden =
        ["look", "kind"].some((key) => fields[key].value && fields[key].value !== claim.dataset[key]) ||
        !words.every((word) => textOf(claim).includes(word));
    }
    for (const group of document.querySelectorAll(".group")) {
      group.hidden = !group.querySelector("article.claim:not([hidden])");
    }
    const shown = claims.filter((claim) => !claim.hidden).length;
    form.querySelector("output").value = shown < claims.length ? `${shown} of ${claims.length} shown` : "";
  }

  function reveal(hash) {
    const target = document.getElementById(decodeURIComponent(hash.slice(1)));
    if (target?.hidden) {
      form.reset();
      filter();
    }
    return target;
  }

  form.addEventListener("input", filter);
  form.addEventListener("submit", (event) => event.preventDefault());
  fields.theme.addEventListener("click", () => {
    const style = document.documentElement.style;
    const dark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
    style.colorScheme = dark ? "light" : "dark";
  });
  document.addEventListener("keydown", (event) => {
    if (event.key === "/" && event.target !== fields.words && !event.ctrlKey && !event.metaKey) {
      event.preventDefault();
      fields.words.focus();
    }
  });
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[href^='#']");
    if (link && !event.defaultPrevented) reveal(link.getAttribute("href"));
  });
  addEventListener("hashchange", () => reveal(location.hash)?.scrollIntoView());

  const svg = document.querySelector(".graph svg");
  if (!svg) return;
  const panel = document.querySelector(".chosen");
  const invitation = panel.textContent;
  const nodes = [...svg.querySelectorAll("a")];
  const edges = [...svg.querySelectorAll("path")];
  panel.hidden = false;

  function reachable(id, from, to) {
    const next = new Map(nodes.map((node) => [node.dataset.id, []]));
    for (const edge of edges) next.get(edge.dataset[from]).push(edge.dataset[to]);
    const found = new Set([id]);
    for (const each of found) next.get(each).forEach((other) => found.add(other));
    return found;
  }

  function line(heading, ids) {
    const title = Object.assign(document.createElement("b"), { textContent: `${heading}: ` });
    const links = ids.flatMap((id, k) => [
      k ? ", " : "",
      Object.assign(document.createElement("a"), { href: `#${id}`, textContent: id }),
    ]);
    const row = document.createElement("span");
    row.style.display = "block";
    row.append(title, ...(ids.length ? links : ["nothing"]));
    return row;
  }

  function choose(chosen) {
    const id = chosen?.dataset.id;
    const below = chosen ? reachable(id, "to", "from") : new Set();
    const above = chosen ? reachable(id, "from", "to") : new Set();
    svg.classList.toggle("choosing", Boolean(chosen));
    for (const node of nodes) {
      node.classList.toggle("near", below.has(node.dataset.id) || above.has(node.dataset.id));
      node.removeAttribute("aria-current");
    }
    for (const edge of edges) {
      edge.classList.toggle("near", below.has(edge.dataset.to) || above.has(edge.dataset.from));
    }
    if (!chosen) return panel.replaceChildren(invitation);
    chosen.setAttribute("aria-current", "true");
    panel.replaceChildren(
      line("Chosen", [id]),
      line(`Needed for ${above.size - 1}`, [...above].slice(1)),
      line(`Rests on ${below.size - 1}`, [...below].slice(1)),
    );
  }

  svg.addEventListener("click", (event) => {
    event.preventDefault();
    const node = event.target.closest("a");
    choose(node?.hasAttribute("aria-current") ? null : node);
  });
  svg.addEventListener("keydown", (event) => event.key === "Escape" && choose(null));
})();
