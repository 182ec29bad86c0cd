// Makes Streamlit's lists keep what is typed into them, and show long names whole.
if (!window.seizurelabTyping) {
  window.seizurelabTyping = true;
  const isList = (element) =>
    element.matches?.(':is([data-testid="stSelectbox"], [data-testid="stMultiSelect"]) input');
  const isNumber = (text) => text.trim() !== "" && !Number.isNaN(Number(text));
  const setText = Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set;
  // The list that is being typed in, and the edit that the browser has just made to it.
  let typedIn = null;
  let edit = null;

  const onList = (type, handle, capture = true) =>
    window.addEventListener(type, (event) => isList(event.target) && handle(event.target, event), capture);

  // A list takes text that is added to its value for the start of a search, and drops the value:
  // 5 followed by 2 gives 2. That suits a title, but not a number, nor text that was just typed.
  onList("beforeinput", (list) => {
    edit = { isKept: typedIn === list || isNumber(list.value) };
    typedIn = list;
  });
  onList("input", (list) => {
    if (edit) Object.assign(edit, { text: list.value, caret: list.selectionStart });
  });
  const restoreText = (list) => {
    const { isKept, text, caret } = edit ?? {};
    edit = null;
    if (!isKept || list.value === text) return;
    setText.call(list, text);
    list.dispatchEvent(new Event("input", { bubbles: true }));
    list.setSelectionRange(caret, caret);
  };
  onList("input", restoreText, false);

  // The first click selects a number, so that typing replaces it.
  let isFirstClick = false;
  onList("pointerdown", (list) => (isFirstClick = document.activeElement !== list));
  onList("click", (list) => {
    if (isFirstClick && isNumber(list.value) && list.selectionStart === list.selectionEnd) list.select();
  });

  // Leaving a list would discard its text. Tab takes the highlighted option, as Enter does, and a
  // click elsewhere takes the text if the list offers exactly that.
  const pressEnter = (list) => {
    for (const type of ["keydown", "keyup"])
      list.dispatchEvent(new KeyboardEvent(type, { key: "Enter", bubbles: true, cancelable: true }));
  };
  const menuOf = (list) => document.getElementById(list.getAttribute("aria-controls"));
  onList("keydown", (list, event) => {
    if (event.key === "Tab" && typedIn === list && list.value && menuOf(list)) pressEnter(list);
    if (event.key === "Enter" || event.key === "Escape") typedIn = null;
  });
  window.addEventListener("pointerdown", ({ target }) => {
    const menu = typedIn && menuOf(typedIn);
    if (menu && !menu.contains(target) && !typedIn.parentElement.contains(target)) {
      const offered = [...menu.querySelectorAll('[role="option"]')].map((option) => option.textContent);
      if (offered.includes(typedIn.value) || offered.includes(`Add: ${typedIn.value}`)) pressEnter(typedIn);
    }
    if (menu?.contains(target) && target.closest('[role="option"]')) typedIn = null;
  }, true);
  // The list sends this event itself whenever its highlight moves.
  onList("focusout", (_, event) => event.isTrusted && (typedIn = null));

  // An input cannot wrap, so style.css draws a copy that can: in the sidebar, and where a name is cut.
  const copyNames = () => {
    for (const list of document.querySelectorAll('[data-testid="stSelectbox"] input')) {
      const { dataset } = list.parentElement;
      if (dataset.name === list.value) continue;
      if ("name" in dataset || list.closest('[data-testid="stSidebar"]') || list.scrollWidth > list.clientWidth)
        dataset.name = list.value;
    }
  };
  new MutationObserver(copyNames).observe(document.body, { subtree: true, childList: true, attributeFilter: ["value"] });
  copyNames();
}
