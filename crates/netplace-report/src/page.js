"use strict";

const LISTED_PARTNERS = 5;

const number = (value) => (value === null ? "none" : value.toLocaleString("en-US", { maximumSignificantDigits: 12 }));

// Users' text reaches the page only as text nodes.
for (const map of document.querySelectorAll(".map")) {
  const data = JSON.parse(map.querySelector("script").textContent);
  const canvas = map.querySelector(".canvas");
  const readout = map.querySelector(".readout");
  const slider = map.querySelector("input");
  const shapes = [...map.querySelectorAll(".places path")];
  const places = new Map(shapes.map((shape, place) => [shape, place]));
  const hint = readout.textContent;
  const create = (tag) => document.createElementNS(canvas.firstElementChild.namespaceURI, tag);
  const [highlight, flows] = [create("path"), create("g")];
  highlight.classList.add("chosen");
  flows.classList.add("flows");
  map.querySelector(".ground").append(highlight, flows);
  let frame = data.frames[slider?.valueAsNumber ?? 0];
  let held = null;

  const show = (place) => {
    if (place === null) {
      highlight.removeAttribute("d");
      readout.textContent = hint;
      return;
    }
    highlight.setAttribute("d", shapes[place].getAttribute("d"));
    const name = document.createElement("strong");
    name.textContent = data.names[place];
    const facts = frame.facts.map(([label, values]) => `${label}: ${number(values[place])}`);
    const most = data.partners[place].slice(0, LISTED_PARTNERS).map(([other, ties]) => `${data.names[other]}: ${number(ties)}`);
    readout.replaceChildren(name, ` ${facts.join(" · ")}`);
    if (most.length) readout.append(document.createElement("br"), `Most ties with ${most.join("; ")}`);
  };

  // A held place shows where its own ties go, in place of everybody's.
  const hold = (place) => {
    held = place;
    const partners = place === null ? [] : data.partners[place];
    const spoke = ([other, ties]) => {
      const line = create("path");
      line.setAttribute("d", `M${data.centres[place]}L${data.centres[other]}`);
      line.setAttribute("stroke-width", Math.round(4 + 40 * (ties / partners[0][1]) ** 0.7));
      return line;
    };
    flows.replaceChildren(...partners.map(spoke));
    map.classList.toggle("has-flows", partners.length > 0);
    show(held);
  };

  // The nearest place that lies more along the direction than across it.
  const toward = ([right, down]) => {
    const [x, y] = data.centres[held];
    let [best, least] = [held, Infinity];
    for (const [place, [otherX, otherY]] of data.centres.entries()) {
      const along = (otherX - x) * right + (otherY - y) * down;
      const cost = along + 2 * Math.abs((otherX - x) * down + (otherY - y) * right);
      if (along > 0 && cost < least) [best, least] = [place, cost];
    }
    return best;
  };

  canvas.addEventListener("pointerover", (event) => show(places.get(event.target) ?? held));
  canvas.addEventListener("pointerleave", () => show(held));
  canvas.addEventListener("click", (event) => {
    const place = places.get(event.target) ?? null;
    hold(place === held ? null : place);
  });
  canvas.addEventListener("keydown", (event) => {
    const direction = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
    if (!direction && event.key !== "Escape") return;
    event.preventDefault();
    if (!direction) hold(null);
    else hold(held === null ? 0 : toward(direction));
  });
  slider?.setAttribute("aria-valuetext", frame.label);
  slider?.addEventListener("input", () => {
    frame = data.frames[slider.valueAsNumber];
    slider.setAttribute("aria-valuetext", frame.label);
    for (const [place, shape] of shapes.entries()) shape.setAttribute("fill", data.colours[frame.shades[place]]);
    for (const [at, lines] of map.querySelectorAll(".frame").entries()) {
      lines.setAttribute("display", at === slider.valueAsNumber ? "inline" : "none");
    }
    show(held);
  });
}
