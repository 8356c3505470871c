"use strict";
// Every piece of markup that this script inserts was escaped by the templates. Text goes in as textContent.

const root = document.documentElement;
root.classList.add("has-script");

document.getElementById("theme").addEventListener("click", () => {
  const dark = root.dataset.theme ? root.dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  root.dataset.theme = dark ? "light" : "dark";
});

function parse(markup) {
  const holder = document.createElement("template");
  holder.innerHTML = markup;
  return holder.content.firstElementChild;
}

function hasTag(markup, tag) {
  return /data-tags="([^"]*)"/.exec(markup)[1].split(" ").includes(tag);
}

/** A list of which one page is in the document. The items are strings of markup. */
class PagedList {
  constructor(element) {
    this.element = element;
    this.size = Number(element.dataset.size);
    this.items = JSON.parse(element.querySelector(":scope > script").textContent);
    this.search = element.querySelector("input");
    this.filters = [...element.querySelectorAll("[data-tag]")];
    this.matching = this.items;
    this.tag = "";
    this.page = 0;
    this.showPager();
    this.search?.addEventListener("input", () => this.filter());
    element.addEventListener("click", (event) => {
      const { tag, turn } = event.target.dataset;
      if (tag) {
        this.tag = this.tag === tag ? "" : tag;
        this.filter();
      } else if (turn && event.target.ariaDisabled !== "true") {
        this.show(this.page + Number(turn));
        if (element.getBoundingClientRect().top < 0) element.scrollIntoView();
      }
    });
  }

  get query() {
    return this.search?.value.trim().toLowerCase() ?? "";
  }

  filter() {
    const action = /^#(\d+)$/.exec(this.query);
    const index = action ? this.indexOf(`action-${action[1]}`) : -1;
    const entities = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&#34;", "'": "&#39;" };
    const words = index < 0 ? this.query.replace(/[&<>"']/g, (each) => entities[each]) : "";
    if (index >= 0) this.tag = "";
    if (words) this.texts ??= this.items.map((item) => item.replace(/<[^>]*>/g, " ").toLowerCase());
    this.matching = this.items.filter((item, at) => (!this.tag || hasTag(item, this.tag)) && (!words || this.texts[at].includes(words)));
    for (const button of this.filters) button.ariaPressed = button.dataset.tag === this.tag;
    this.show(Math.floor(Math.max(index, 0) / this.size));
    if (index >= 0) document.getElementById(`action-${action[1]}`).classList.add("found");
  }

  show(page) {
    this.page = page;
    const holder = this.element.querySelector(".items");
    holder.innerHTML = this.matching.slice(page * this.size, (page + 1) * this.size).join("");
    if (this.tag || this.query) for (const group of holder.querySelectorAll(":scope > details")) group.open = true;
    if (this.tag) for (const row of holder.querySelectorAll("li[data-tags]")) row.hidden = row.dataset.tags !== this.tag;
    this.showPager();
  }

  showPager() {
    const pager = this.element.querySelector(".pager");
    const [previous, status, next] = pager.children;
    const total = this.matching.length;
    const [first, last] = [this.page * this.size + 1, Math.min(total, (this.page + 1) * this.size)];
    const number = (value) => value.toLocaleString("en");
    pager.hidden = total > 0 && total <= this.size;
    status.textContent = `${total ? `${number(first)}–${number(last)} of ${number(total)}` : "No such"} ${status.dataset.noun}`;
    // A disabled button would drop the keyboard's focus.
    previous.ariaDisabled = this.page === 0;
    next.ariaDisabled = last >= total;
  }

  indexOf(id) {
    return this.items.findIndex((item) => item.includes(` id="${id}"`));
  }

  /** Turn to the page that has the element with this id, if the list has it. */
  reveal(id) {
    const index = this.indexOf(id);
    if (index < 0) return;
    if (this.search) this.search.value = "";
    this.tag = "";
    this.filter();
    this.show(Math.floor(index / this.size));
  }
}

const lists = new Map([...document.querySelectorAll(".paged")].map((each) => [each.id, new PagedList(each)]));

function followAddress() {
  const id = location.hash.slice(1);
  if (!/^(action|finding)-\d+$/.test(id)) return;
  if (!document.getElementById(id)) for (const list of lists.values()) list.reveal(id);
  const target = document.getElementById(id);
  if (target?.tagName === "DETAILS") target.open = true;
  target?.classList.add("found");
  target?.scrollIntoView();
}
addEventListener("hashchange", followAddress);
followAddress();

/** Shows screenshots large: those of one card, or those of any action of the trace. */
class Viewer {
  constructor(dialog) {
    this.dialog = dialog;
    this.rows = lists.get("trace-list")?.items ?? [];
    this.action = 0;
    this.reviewing = false; // whether the arrows keep to the review list
    dialog.addEventListener("click", (event) => {
      if (event.target === dialog || "close" in event.target.dataset) dialog.close();
      if (event.target.dataset.step) this.step(Number(event.target.dataset.step));
    });
    dialog.addEventListener("keydown", (event) => this.step({ ArrowLeft: -1, ArrowRight: 1 }[event.key]));
  }

  step(by) {
    if (!by || !this.action) return;
    let number = this.action + by;
    while (this.reviewing && this.rows[number - 1] && !hasTag(this.rows[number - 1], "review")) number += by;
    this.showAction(number);
  }

  showAction(number) {
    if (!this.rows[number - 1]) return;
    const row = parse(this.rows[number - 1]);
    const figures = [figure(`After: ${row.cells[4].textContent}`, row.dataset.shot)];
    if ("mark" in row.dataset) figures.unshift(figure("Before", parse(this.rows[number - 2]).dataset.shot, row.dataset.mark));
    this.open(`#${number} ${row.cells[3].textContent}`, figures, number);
  }

  showCard(card) {
    const figures = [...card.querySelectorAll("figure")].map((each) => each.cloneNode(true));
    for (const link of figures.flatMap((each) => [...each.querySelectorAll("a")])) link.removeAttribute("href");
    this.open(card.querySelector("h3").textContent, figures, 0);
  }

  open(title, figures, action) {
    this.action = action;
    this.dialog.querySelector("h2").textContent = title;
    this.dialog.querySelector(".shots").replaceChildren(...figures);
    for (const button of this.dialog.querySelectorAll("[data-step]")) button.hidden = !action;
    if (this.dialog.open) return;
    this.dialog.showModal();
    this.dialog.querySelector("[data-close]").focus(); // autofocus would make Chromium warn on a link to an action
  }
}

function figure(caption, file, mark = "") {
  const frame = file ? '<span class="frame"><img><svg><path/></svg></span>' : '<span class="frame blank">No screenshot</span>';
  const made = document.adoptNode(parse(`<figure class="shot input"><figcaption></figcaption>${frame}</figure>`));
  made.firstChild.textContent = caption;
  const image = made.querySelector("img");
  image?.addEventListener("load", () => {
    made.classList.toggle("wide", image.naturalWidth > image.naturalHeight);
    made.querySelector("svg").setAttribute("viewBox", `0 0 ${image.naturalWidth} ${image.naturalHeight}`);
    made.querySelector("path").setAttribute("d", mark);
  });
  if (image) Object.assign(image, { alt: `Screenshot: ${caption}`, src: file });
  return made;
}

const dialog = document.getElementById("viewer");
const viewer = dialog && new Viewer(dialog);
document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href][data-action], a[href][data-zoom]");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  const card = link.closest(".card");
  const action = link.dataset.action ?? card.querySelector("h3 [data-action]")?.dataset.action;
  viewer.reviewing = link.closest("#review") !== null;
  if (action) viewer.showAction(Number(action));
  else viewer.showCard(card);
});

const graph = document.querySelector(".graph");
for (const kind of ["pointerover", "focusin"]) {
  graph?.addEventListener(kind, (event) => {
    const node = event.target.closest("[data-node]")?.dataset.node;
    for (const edge of graph.querySelectorAll("[data-from]")) edge.classList.toggle("lit", edge.dataset.from === node);
  });
}
