// Streamlit ignores the EEG viewer's keys while a control has the focus, so a control gives it up
// once it has been used. Otherwise Page Down would also move the slider or table that was clicked.
if (!window.seizurelabViewer) {
  window.seizurelabViewer = true;
  const giveUpFocus = (canRelease) => () =>
    setTimeout(() => {
      const focused = document.activeElement;
      const isBesideViewer = focused?.closest('[data-testid="stMain"]:has(.st-key-viewer)');
      if (isBesideViewer && canRelease(focused)) focused.blur();
    }, 50);
  const isOpenList = (element) => element.matches('[aria-expanded="true"]');
  const isTextBox = (element) => element.matches('[data-testid="stTextInput"] input, [type="number"], textarea');
  const afterClick = giveUpFocus((element) => !isOpenList(element) && !isTextBox(element));
  const afterEnter = giveUpFocus((element) => element.matches("input") && !isOpenList(element));
  window.addEventListener("pointerup", afterClick, true);
  window.addEventListener("keyup", ({ key }) => ["Enter", "Escape"].includes(key) && afterEnter(), true);

  // The list of events is recreated to deselect its row, and must not jump back to its top.
  const scrollerOfList = () => document.querySelector(".st-key-event-list .dvn-scroller");
  let last = { scroller: null, top: 0 };
  window.addEventListener("scroll", ({ target }) => {
    if (target === last.scroller && target.isConnected) last.top = target.scrollTop;
  }, true);
  new MutationObserver(() => {
    const scroller = scrollerOfList();
    if (!scroller || scroller === last.scroller) return;
    scroller.scrollTop = last.top;
    last.scroller = scroller;
  }).observe(document.body, { subtree: true, childList: true });
}
