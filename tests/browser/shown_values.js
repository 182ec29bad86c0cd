() => {
  const text = (element) => element.innerText.trim();
  const readers = {
    stSelectbox: (widget) => widget.querySelector("input").value,
    stTextInput: (widget) => widget.querySelector("input").value,
    stNumberInput: (widget) => widget.querySelector("input").value,
    stCheckbox: (widget) => widget.querySelector("input").checked,
    stSlider: (widget) => text(widget.querySelector("[data-testid=stSliderThumbValue]")),
    stMultiSelect: (widget) => [...widget.querySelectorAll("[data-tag]")].map(text),
  };
  const shown = {};
  for (const [kind, read] of Object.entries(readers))
    for (const widget of document.querySelectorAll(`[data-testid=${kind}]`))
      if (widget.checkVisibility())
        shown[widget.querySelector("[data-testid=stWidgetLabel]").textContent.trim()] = read(widget);
  return shown;
}
