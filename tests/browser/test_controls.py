"""Fields keep what is typed with real keys, names are shown whole, and tabs are independent."""

import copy
import re

import pytest
from playwright.sync_api import expect


def field(user, label):
    return user.page.locator(f'input[aria-label="{label}"]').first


def retype(user, label, text, then):
    field(user, label).click()
    user.page.keyboard.press("ControlOrMeta+a")
    user.page.keyboard.type(text)
    expect(field(user, label)).to_have_value(text)
    if then == "click":
        user.page.mouse.click(1100, 30)
    else:
        user.page.keyboard.press(then)


@pytest.mark.slow
def test_fields_keep_what_is_typed_however_they_are_left(warm_start):
    user = warm_start()
    user.visit("classifiers?data=simulated&task=O:S&method=hussain")
    method = field(user, "Method")
    for typed, then in (("10", "Enter"), ("5", "Tab"), ("52", "Enter"), ("7", "click")):
        retype(user, "Box constraint", typed, then)
        expect(method).to_have_value(re.compile(rf"box {typed}\)"))
        user.finish()
    retype(user, "Kernel", "gauss", "Tab")
    expect(method).to_have_value(re.compile("gaussian"))
    user.finish()

    # The name is too long for one line, and a copy that wraps is drawn in its place.
    group = method.locator("..")
    expect(group).to_have_attribute("data-name", method.input_value())
    assert group.bounding_box()["height"] > field(user, "Dataset").bounding_box()["height"] + 5

    retype(user, "Task", "eyes open", "Tab")
    expect(field(user, "Task")).to_have_value(re.compile("Z:S"))
    user.finish()
    user.open("Evaluation protocol")
    retype(user, "Folds", "2.5", "Enter")
    user.sees("a whole number from 2 to 1,000")
    user.settle()
    retype(user, "Folds", "3", "Tab")
    expect(user.page).to_have_url(re.compile("folds=3"))

    user.finish()
    user.main.get_by_role("button", name="Features 5 families").click()
    retype(user, "Feature families", "teag", "Tab")
    user.sees(re.compile("[67] families"))
    user.settle()
    assert user.controls()["Feature families"][5:] == ["Teager-Kaiser energy"]


@pytest.mark.slow
def test_two_tabs_keep_their_own_views_through_a_reload(warm_start):
    first = warm_start()
    first.visit("data?data=simulated&method=baseline")
    first.tab("Spectra")
    second = copy.copy(first)
    second.page = first.context.new_page()
    second.main = second.page.get_by_test_id("stMain")
    second.visit("data?data=simulated&method=baseline")
    expect(second.main.get_by_role("tab", selected=True)).to_have_text("Traces")
    second.tab("Filters")
    for user, view in ((first, "Spectra"), (second, "Filters")):
        user.page.reload()
        user.sees("Next:")
        expect(user.main.get_by_role("tab", selected=True)).to_have_text(view)


# From a click until the new page is drawn, the latest poll is sent again, as if it were late.
LATE_POLLS = """
const send = WebSocket.prototype.send;
WebSocket.prototype.send = function (data) {
  window.resend = () => send.call(this, data);
  window.sent = (window.sent ?? 0) + 1;
  send.call(this, data);
};
window.addEventListener("click", () => {
  const poll = window.resend;
  const isDrawn = () => document.querySelector(".js-plotly-plot");
  const timer = setInterval(() => (isDrawn() ? clearInterval(timer) : poll()), 20);
}, true);
"""


@pytest.mark.slow
def test_a_step_opens_its_page_while_a_job_is_polled(warm_start):
    user = warm_start()
    user.page.add_init_script(LATE_POLLS)
    user.visit("classifiers?data=simulated&task=all&method=recommended&repeats=100")
    user.main.get_by_role("button", name="Cancel", exact=True).wait_for()
    user.page.wait_for_function("before => window.sent > before", arg=user.page.evaluate("sent"))
    user.main.get_by_role("button", name="Signal As recorded").click()
    expect(user.chart("before and after preprocessing")).to_be_visible()
    user.settle()
    expect(user.page).to_have_url(re.compile(r"/data\?"))
    user.sees("This method has no preprocessing")
