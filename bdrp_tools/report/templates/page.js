// Shows only the drivers whose names hold the search text, whatever its case and accents.
const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().trim();
const search = document.getElementById("search");
const items = [...document.querySelectorAll("[data-driver]")].map((item) => [item, plain(item.dataset.driver)]);

function filter() {
  const wanted = plain(search.value);
  const found = new Set();
  for (const [item, name] of items) {
    item.hidden = !name.includes(wanted);
    if (!item.hidden) found.add(item.dataset.driver);
  }
  document.body.classList.toggle("searching", wanted !== "");
  const count = found.size === 1 ? "1 driver" : `${found.size || "no"} drivers`;
  document.getElementById("found").textContent = wanted ? count : "";
}

search.addEventListener("input", filter);
document.addEventListener("keydown", (event) => {
  if (event.key === "/" && event.target !== search) {
    event.preventDefault();
    search.focus();
  }
});
if (search.value) filter();
