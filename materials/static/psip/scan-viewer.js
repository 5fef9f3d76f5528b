// Turns the pages of a material's scans, which the server draws as pictures.
(() => {
  const card = document.getElementById("scans");
  const pages = [...card.querySelectorAll("[data-pages]")].flatMap((link) =>
    Array.from({ length: link.dataset.pages }, (_, i) => link.dataset.first.replace(/1\/$/, `${i + 1}/`)));
  if (!pages.length) return;
  const viewer = card.querySelector(".viewer");
  let place = 0;

  function turn(by) {
    place = (place + by + pages.length) % pages.length;
    viewer.firstChild.src = pages[place];
    document.getElementById("scan-place").textContent = `${place + 1} / ${pages.length}`;
  }

  for (const part of card.querySelectorAll("[hidden]")) part.hidden = false;
  for (const button of card.querySelectorAll("[data-turn]")) {
    button.hidden = pages.length === 1;
    button.onclick = () => turn(Number(button.dataset.turn));
  }
  card.querySelector("[data-zoom]").onclick = ({ target }) => (target.ariaPressed = viewer.classList.toggle("zoomed"));
  turn(0);
})();
