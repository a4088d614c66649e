const find = document.getElementById("find");
const links = [...document.getElementById("index").children];

find.addEventListener("input", () => {
  const wanted = find.value.trim().toLowerCase();
  for (const a of links) a.hidden = !a.textContent.toLowerCase().includes(wanted);
});

find.addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  const wanted = find.value.trim();
  const rule = links.find((a) => a.textContent === wanted) ?? links.find((a) => !a.hidden);
  if (document.getElementById("state-" + wanted)) location.hash = "state-" + wanted;
  else if (rule) location.hash = rule.hash;
});
