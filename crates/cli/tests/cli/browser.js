// Uses the page as a reader would, and leaves what it saw in a comment for `--dump-dom`.
addEventListener("load", () => {
  const table = document.querySelector("#vulnerable table");
  const buttons = [...table.querySelectorAll("th button")];
  const score = buttons.find((button) => button.textContent === "Score");
  const names = () => [...table.tBodies[0].rows].map((row) => row.cells[1].textContent);
  const click = (button) => {
    button.click();
    return [button.parentElement.getAttribute("aria-sort"), ...names()];
  };
  const outside = document.querySelectorAll('[src], [href]:not([href^="#"], [href^="data:"])');
  score.focus();
  const seen = {
    requests: performance.getEntriesByType("resource").length + outside.length,
    takesFocus: document.activeElement === score,
    loaded: names(),
    byScore: click(score),
    again: click(score),
    byName: click(buttons[1]),
  };
  document.body.append(document.createComment("seen " + JSON.stringify(seen)));
});
