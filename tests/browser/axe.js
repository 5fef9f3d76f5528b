// Runs axe on the page, and gives each violation's rule and first element.
// A long table or list repeats a few shapes of row, and axe judges a row by its markup, not by its
// words. So it is shown the first row of each shape in each table or list.
async () => {
  const WORDING = /^(href|src|action|value|title|alt|aria-label|datetime|data-.*)$/;
  // Axe does not judge the contrast of a lone sign, so a sign never stands for a word.
  const wording = text => (/[\p{L}\p{N}].*[\p{L}\p{N}]/su.test(text) ? "words" : text.trim());
  const attribute = ({ name, value }) => `${name}=${WORDING.test(name) ? wording(value) : value}`;
  const shape = node =>
    node.tagName
      ? `<${node.tagName} ${[...node.attributes].map(attribute)}>${[...node.childNodes].map(shape)}</>`
      : wording(node.textContent);

  const exclude = [];
  for (const list of document.querySelectorAll("tbody, ul, ol, select")) {
    const shapes = new Set();
    for (const row of list.children) {
      const its = shape(row);
      if (shapes.has(its)) exclude.push(row);
      shapes.add(its);
    }
  }
  const { violations } = await axe.run(
    { exclude },
    { runOnly: ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"], resultTypes: ["violations"] },
  );
  // Axe's whole report is slow to carry out of the browser.
  return violations.map(found => [found.id, found.nodes[0].html]);
}
