// Asks before a destructive button acts, and keeps a form that is on its way from being sent twice.
document.addEventListener("submit", (event) => {
  const form = event.target;
  const question = event.submitter?.dataset.confirm;
  if (form.ariaBusy === "true" || (question && !confirm(question))) {
    event.preventDefault();
  } else if (form.method === "post" && !("download" in (event.submitter?.dataset ?? {}))) {
    form.ariaBusy = "true";
  }
});

// The Back button can restore a page as it was left.
window.addEventListener("pageshow", () => {
  for (const form of document.forms) form.ariaBusy = null;
});

// The box in a table's header ticks the page; bulk buttons wait for a selection; and a button that
// acts on a preview is switched off once the form behind that preview is changed.
function refreshBulk() {
  const bulk = document.getElementById("bulk");
  if (!bulk) return;
  const chosen = [...bulk.elements].some((box) => box.checked);
  for (const button of bulk.querySelectorAll("button")) button.disabled = !chosen;
}
document.addEventListener("change", ({ target }) => {
  if ("pickAll" in target.dataset) {
    for (const box of document.querySelectorAll("[name=pick]")) box.checked = target.checked;
  }
  for (const button of document.querySelectorAll("[data-unless-changed]")) {
    button.disabled ||= button.dataset.unlessChanged === target.form?.id;
  }
  refreshBulk();
});
window.addEventListener("pageshow", refreshBulk);

// Hides the fields that do not apply to what is chosen. One that holds something always stays in
// sight, so that nothing is sent unseen.
function refreshDependents() {
  for (const field of document.querySelectorAll("[data-shown-if]")) {
    const input = field.querySelector("input, select, textarea");
    const applies = Object.entries(JSON.parse(field.dataset.shownIf)).some(([name, values]) => {
      const other = input.form.elements[name];
      return values.includes(other.type === "checkbox" ? other.checked : other.value);
    });
    const filled = input.type === "checkbox" ? input.checked : !["", field.dataset.usual].includes(input.value);
    field.hidden = !applies && !filled;
  }
}
for (const name of ["change", "focusout"]) document.addEventListener(name, refreshDependents);
window.addEventListener("pageshow", refreshDependents);
refreshDependents();
