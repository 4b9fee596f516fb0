// Two conveniences. Every page also works without them.

async function fetchPage(url, options) {
  const response = await fetch(url, options);
  return new DOMParser().parseFromString(await response.text(), "text/html");
}

// An element with data-poll is replaced by its newer self, until one comes without it.
// Inside data-reload it stands in for a page that is not ready, which is then loaded.
async function poll() {
  for (const element of document.querySelectorAll("[data-poll]")) {
    try {
      const fresh = (await fetchPage(element.dataset.poll)).getElementById(element.id);
      if (fresh && !fresh.dataset.poll && element.closest("[data-reload]")) return location.reload();
      if (fresh && !fresh.isEqualNode(element)) element.replaceWith(fresh);
    } catch {
      // The server may be restarting. The next round tries again.
    }
  }
  setTimeout(poll, 700);
}
poll();

// A browser forgets the chosen files when it loads the answer, so the answer is brought into this page instead.
document.querySelector("form[data-result]")?.addEventListener("submit", async (event) => {
  event.preventDefault();
  const form = event.target;
  const result = document.getElementById(form.dataset.result);
  const body = new FormData(form, event.submitter);
  const say = (text) => {
    result.replaceChildren(Object.assign(document.createElement("p"), { className: "callout", textContent: text }));
  };
  say("Uploading and reading the files…");
  try {
    const page = await fetchPage(form.getAttribute("action"), { method: "POST", body });
    result.replaceChildren(...(page.getElementById(result.id) ?? page.querySelector("main")).childNodes);
  } catch {
    say("The upload did not go through. If a file has changed since you chose it, choose it again.");
  }
  result.focus();
});
