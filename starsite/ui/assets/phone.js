// On a narrow screen the sidebar lies over the page. Streamlit reopens it if it was last left open, and keeps
// it open when a page link is tapped. This closes it in both cases.
(() => {
  if (window.starsitePhone) return;
  window.starsitePhone = true;
  const narrow = matchMedia("(max-width: 767.98px)"); // where Streamlit's own layout changes
  const close = () => {
    if (!narrow.matches) return;
    const closed = document.querySelector('[data-testid="stExpandSidebarButton"]');
    if (!closed) document.querySelector('[data-testid="stSidebarCollapseButton"] button')?.click();
    // The click is stored as the user's wish, which would hide the sidebar in a wide window too.
    try {
      for (const key of Object.keys(localStorage)) if (key.startsWith("stSidebarCollapsed")) localStorage.removeItem(key);
    } catch {
      // Without storage there is nothing to forget.
    }
  };
  document.addEventListener("click", (event) => event.target.closest?.(".st-key-pages a") && setTimeout(close), true);
  narrow.addEventListener("change", close);
  if (narrow.matches) (function onceDrawn(tries) {
    if (document.querySelector('[data-testid="stSidebar"]')) close();
    else if (tries) setTimeout(onceDrawn, 50, tries - 1);
  })(100);
})();
