// Turns the pages of a material's scans, which the server draws as pictures.
(() => {
  const card = document.getElementById("scans");
  // A file with no pages comes last, as one page that says why it cannot be shown.
  const pages = [...card.querySelectorAll("[data-pages]")]
    .sort((a, b) => (a.dataset.pages === "0") - (b.dataset.pages === "0"))
    .flatMap((link) => Array.from({ length: Math.max(link.dataset.pages, 1) }, (_, i) =>
      ({ name: link.textContent, url: link.dataset.first.replace(/1\/$/, `${i + 1}/`) })));
  if (!pages.length) return;
  const viewer = card.querySelector(".viewer");
  const picture = viewer.firstChild;
  const note = document.getElementById("scan-note");
  let place = 0;
  let slow;

  // Shows a text in place of the picture, or the picture if there is no text.
  function say(text) {
    clearTimeout(slow);
    note.textContent = text;
    note.hidden = !text;
    viewer.hidden = Boolean(text);
  }

  function turn(by) {
    place = (place + by + pages.length) % pages.length;
    clearTimeout(slow);
    slow = setTimeout(() => say(note.dataset.waiting), 700);
    picture.src = pages[place].url;
    document.getElementById("scan-place").textContent = `${place + 1} / ${pages.length}`;
  }

  picture.onload = () => say("");
  picture.onerror = async () => {
    const page = pages[place];
    const answer = await fetch(page.url, { headers: { Accept: "text/plain" } }).catch(() => null);
    const explained = answer?.ok && answer.headers.get("Content-Type").startsWith("text/plain");
    const cause = explained ? await answer.text() : note.dataset.failed;
    if (page === pages[place]) say(`${page.name}: ${cause}`);
  };

  card.querySelector(".pages").hidden = viewer.hidden = false;
  for (const button of card.querySelectorAll("[data-turn]")) {
    button.hidden = pages.length === 1;
    button.onclick = () => turn(Number(button.dataset.turn));
  }
  card.querySelector("[data-zoom]").onclick = ({ target }) => (target.ariaPressed = viewer.classList.toggle("zoomed"));
  turn(0);
})();
