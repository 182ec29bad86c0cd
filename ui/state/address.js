// Runs after each change of the page. address.py supplies `page`.
document.cookie = `${page.cookie}; path=/; SameSite=Strict`;

// Tabs share cookies, so this one is set only from a tab's unloading until its next page is drawn.
const setReloadCookie = (value, seconds) => {
  document.cookie = `${page.reloadCookie}=${value}; path=/; SameSite=Strict; max-age=${seconds}`;
};
if (window.seizurelabSession === undefined) {
  setReloadCookie("", 0);
  window.addEventListener("pagehide", () => setReloadCookie(window.seizurelabSession, 60));
}
window.seizurelabSession = page.session;

if (window.seizurelabArrived === undefined) {
  window.seizurelabArrived = 0;
  // The server cannot tell Back from a late message, so timestamp the URL and resend the event.
  window.addEventListener("popstate", (event) => {
    if (!event.isTrusted) return;
    const url = new URL(location.href);
    window.seizurelabArrived = Math.max(Date.now(), page.arrived + 1, window.seizurelabArrived + 1);
    url.searchParams.set("arrived", window.seizurelabArrived);
    history.replaceState({}, "", url);
    window.dispatchEvent(new PopStateEvent("popstate"));
  });
}

// Streamlit would add an entry to the history for this, which would break Back.
if (page.arrived >= window.seizurelabArrived) {
  const embedding = location.search.match(/\bembed(_options)?=\w*/g) ?? [];
  history.replaceState({}, "", `?${[page.query, ...embedding].join("&")}`);
}
