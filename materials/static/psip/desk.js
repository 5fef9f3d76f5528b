// Keys for the verdict and review forms. They act only while the form has the focus (WCAG 2.1.4).
//
// What someone types as a reason must never act as a shortcut. So a choice that needs a reason moves
// the focus to the text, a letter typed elsewhere goes there too, and S skips only an untouched form.
(() => {
  const form = document.querySelector("main form.card");
  if (!form) return;
  const choices = [...form.querySelectorAll("[type=radio]")];
  const reasons = [...form.querySelectorAll("[data-reason]")];
  const text = form.querySelector("textarea");
  const needsReason = (choice) => choices.indexOf(choice) > 0;
  const chosen = () => choices.find((choice) => choice.checked);
  const focusChoice = () => (chosen() ?? choices[0]).focus();
  const numbered = (key) => (/^[1-9]$/.test(key) ? choices[key - 1] ?? reasons[key - 4] : undefined);

  const refused = Boolean(form.querySelector(".notice.error"));
  let unsaved = refused;
  let pointing = false;
  // What the text held when a choice moved the focus to it; null if the user went there.
  let textAtChoice = null;

  function focusText() {
    text.focus();
    text.setSelectionRange(text.value.length, text.value.length);
  }

  function askForReason() {
    focusText();
    textAtChoice = text.value;
  }

  // Straight after a choice, Enter still saves, and a digit typed alone is still that shortcut.
  function resolveShortcutInText() {
    if (textAtChoice === null || !text.value.startsWith(textAtChoice)) return false;
    const typed = text.value.slice(textAtChoice.length);
    const target = numbered(typed);
    if (target) {
      text.value = textAtChoice;
      target.click();
    }
    return typed === "" || Boolean(target);
  }

  function shortcut(key) {
    if (key === "," || key === ".") return document.querySelector(`[data-turn='${key === "," ? -1 : 1}']`);
    if (key.toLowerCase() === "s") return unsaved ? null : document.getElementById("skip");
    return numbered(key);
  }

  for (const button of reasons) {
    button.onclick = () => {
      text.value = button.dataset.reason;
      unsaved = true;
      focusChoice();
    };
  }
  text.addEventListener("blur", () => (textAtChoice = null));
  form.addEventListener("input", () => (unsaved = true));
  form.addEventListener("pointerdown", () => (pointing = true));
  form.addEventListener("click", ({ target }) => {
    if (!choices.includes(target)) return;
    unsaved = true;
    if (pointing && needsReason(target)) askForReason(); // Arrow keys click too, and must stay.
  });

  form.addEventListener("keydown", (event) => {
    const { key, target } = event;
    const polishLetter = /^[ąćęłńóśźż]$/i.test(key); // Typed with AltGr, which reads as Ctrl+Alt.
    const command = (event.ctrlKey || event.altKey || event.metaKey) && !polishLetter;
    pointing = false;
    if (key === "Enter") {
      const resolved = target === text && !event.shiftKey && resolveShortcutInText();
      if (!resolved && !event.ctrlKey && target.type !== "radio") return;
      event.preventDefault();
      if (!event.repeat) form.requestSubmit();
    } else if (target === text) {
      if (key === "Escape") focusChoice();
    } else if (!command && key.length === 1 && key !== " ") {
      const button = shortcut(key);
      if (!button) {
        if (!/[\d,.]/.test(key)) focusText(); // The letter then lands in the text.
        return;
      }
      event.preventDefault();
      if (event.repeat && button.id === "skip") return;
      button.click();
      if (needsReason(button)) askForReason();
      else if (choices.includes(button)) button.focus();
    }
  });

  if (refused && needsReason(chosen())) askForReason();
  else focusChoice();
})();
