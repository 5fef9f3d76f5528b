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
