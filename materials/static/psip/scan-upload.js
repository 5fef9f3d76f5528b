// Sends any number of scans a few at a time, so that one bad file or a dropped connection loses no other.
(() => {
  const panel = document.getElementById("sending");
  const form = panel.closest("form");
  const bar = panel.querySelector("progress");
  const refused = document.getElementById("refused");
  const add = (id) => (document.getElementById(id).textContent -= -1);

  async function send(files) {
    const body = new FormData();
    for (const file of files) body.append("files", file);
    if (panel.dataset.material) body.append("material", panel.dataset.material);
    const headers = { "X-CSRFToken": form.csrfmiddlewaretoken.value, "Accept-Language": document.documentElement.lang };
    const answer = await fetch(panel.dataset.url, { method: "POST", body, headers }).catch(() => null);
    const result = await answer?.json().catch(() => null);
    if (answer?.ok) {
      for (const scan of result) add(scan.material ? "matched" : "unmatched");
    } else if (files.length > 1) {
      for (const file of files) await send([file]);
    } else {
      const item = document.createElement("li");
      item.textContent = result?.non_field_errors?.[0] ?? `${files[0].name}: ${panel.dataset.failed}`;
      refused.append(item);
      refused.parentElement.hidden = false;
    }
  }

  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    event.stopPropagation();
    if (form.ariaBusy) return;
    const files = [...form.elements.files.files];
    [form.ariaBusy, panel.hidden, bar.max, bar.value] = ["true", false, files.length, 0];
    for (let start = 0; start < files.length; start += 10) {
      await send(files.slice(start, start + 10));
      bar.value = start + 10;
    }
    form.ariaBusy = null;
    form.reset();
  });
})();
