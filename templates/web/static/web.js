// Conveniences. Every page and form works without them.
(() => {
  const POLL_MS = 1500;
  const SLOWEST_POLL_MS = 15000;
  const PICTURE_SCALE = 3;

  const parsed = async (response) => new DOMParser().parseFromString(await response.text(), "text/html");

  function renewParts(fresh) {
    for (const part of document.querySelectorAll("[data-live]")) {
      const update = fresh.getElementById(part.id);
      const outdated = update && !update.isEqualNode(part) && !part.contains(document.activeElement);
      if (outdated) part.replaceChildren(...update.childNodes);
    }
  }

  // While a page says that work is under way, renew its live parts, and reload it when the work is done.
  // One that `stays` shows no figure outside those parts, so it is never reloaded.
  function follow() {
    let edited = Boolean(document.querySelector("[role=alert]")); // A refused form holds its user's words.
    document.addEventListener("input", () => (edited = true));
    async function poll(delayMs) {
      const response = document.hidden ? null : await fetch(location.href).catch(() => null);
      if (response?.redirected) return edited || location.reload();
      if (response?.ok) {
        const fresh = await parsed(response);
        renewParts(fresh);
        if (!fresh.querySelector("[data-busy]")) {
          if (document.querySelector("[data-stays]")) return document.querySelector("[data-busy]")?.remove();
          return edited ? announceEnd() : location.reload();
        }
      }
      setTimeout(poll, delayMs, Math.min(1.2 * delayMs, SLOWEST_POLL_MS));
    }
    if (document.querySelector("[data-busy]")) setTimeout(poll, POLL_MS / 2, POLL_MS);
  }

  async function renew() {
    const address = location.href;
    const response = await fetch(address).catch(() => null);
    const fresh = response?.ok && !response.redirected && (await parsed(response));
    if (fresh && address === location.href) renewParts(fresh);
  }

  function announceEnd() {
    const notice = document.querySelector(".notice[data-busy]");
    if (notice) notice.textContent = "Newer figures are ready. Reload the page to see them.";
  }

  function acceptDrops(form) {
    const input = form.elements.file;
    const status = form.querySelector("[role=status]");
    for (const type of ["dragover", "dragleave", "drop"]) {
      document.addEventListener(type, (event) => {
        event.preventDefault();
        form.classList.toggle("over", type === "dragover");
        if (type !== "drop" || !event.dataTransfer.files.length) return;
        input.files = event.dataTransfer.files;
        form.requestSubmit();
      });
    }
    form.addEventListener("submit", (event) => {
      const bytes = [...input.files].reduce((sum, file) => sum + file.size, 0);
      const tooLarge = bytes > Number(form.dataset.limit);
      if (tooLarge) event.preventDefault();
      status.className = `notice ${tooLarge ? "bad" : "busy"}`;
      status.textContent = tooLarge
        ? `This is more than the limit of ${form.dataset.limit / 1e6} MB. Compress or split it.`
        : "Sending and reading…";
    });
  }

  function save(blob, name) {
    const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), SLOWEST_POLL_MS);
  }

  // Beside each chart's SVG, a PNG for slides and documents.
  function offerPicture(link) {
    const button = Object.assign(document.createElement("button"), { type: "button", className: "save", textContent: "PNG" });
    button.ariaLabel = link.textContent.replace("SVG", "PNG");
    button.addEventListener("click", async () => {
      const image = Object.assign(new Image(), { src: link.href });
      await image.decode();
      const [width, height] = [image.naturalWidth, image.naturalHeight].map((size) => PICTURE_SCALE * size);
      const canvas = Object.assign(document.createElement("canvas"), { width, height });
      const context = Object.assign(canvas.getContext("2d"), { fillStyle: "#fff" });
      context.fillRect(0, 0, width, height);
      context.drawImage(image, 0, 0, width, height);
      canvas.toBlob((blob) => save(blob, link.pathname.split("/").pop().replace(".svg", ".png")));
    });
    link.after(button);
  }

  function offerTickAll(fieldset) {
    const button = Object.assign(document.createElement("button"), { type: "button", className: "save", textContent: "Tick all" });
    button.addEventListener("click", () => {
      const boxes = [...fieldset.querySelectorAll("input")];
      const checked = !boxes.every((box) => box.checked);
      for (const box of boxes) box.checked = checked;
    });
    fieldset.querySelector("legend").after(button);
  }

  function closeMenus(event) {
    for (const menu of document.querySelectorAll(".menu[open]")) {
      if (event.key === "Escape") menu.querySelector("summary").focus();
      if (event.key === "Escape" || !menu.contains(event.target)) menu.open = false;
    }
  }

  follow();
  document.querySelectorAll("form.dropzone").forEach(acceptDrops);
  document.querySelectorAll("a.save[href*='.svg']").forEach(offerPicture);
  document.querySelectorAll("fieldset[data-all]").forEach(offerTickAll);
  document.addEventListener("submit", (event) => {
    const question = event.target.dataset.confirm;
    if (question && !confirm(question)) event.preventDefault();
  });
  document.addEventListener("renew", renew);
  document.addEventListener("save", (event) => save(...event.detail));
  document.addEventListener("click", closeMenus);
  document.addEventListener("keyup", closeMenus);
})();
