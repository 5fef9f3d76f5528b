// Keys for the verdict and review forms. They act only while the form has the focus (WCAG 2.1.4).
(() => {
  const form = document.querySelector("main form.card");
  if (!form) return;
  const choices = [...form.querySelectorAll("[type=radio]")];
  const reasons = [...form.querySelectorAll("[data-reason]")];
  const text = form.querySelector("textarea");
  const focusChoice = () => (choices.find((choice) => choice.checked) ?? choices[0]).focus();

  for (const button of reasons) {
    button.onclick = () => {
      text.value = button.dataset.reason;
      focusChoice();
    };
  }

  form.addEventListener("keydown", (event) => {
    const typing = event.target === text;
    if (event.key === "Enter" && (event.ctrlKey || event.target.type === "radio")) {
      event.preventDefault();
      form.requestSubmit();
    } else if (!typing && !event.ctrlKey && !event.altKey && !event.metaKey) {
      const others = { s: "#skip", ",": "[data-turn='-1']", ".": "[data-turn='1']" };
      const selector = others[event.key.toLowerCase()];
      const target = selector ? document.querySelector(selector) : choices[event.key - 1] ?? reasons[event.key - 4];
      if (!target) return;
      event.preventDefault();
      target.click();
      if (choices.includes(target)) target.focus();
    }
  });
  focusChoice();
})();
