// Streamlit ignores the EEG viewer's keys while a control has the focus, so a control gives it up
// once it has been used. Otherwise Page Down would also move the slider or table that was clicked.
if (!window.seizurelabKeys) {
  window.seizurelabKeys = true;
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
}
