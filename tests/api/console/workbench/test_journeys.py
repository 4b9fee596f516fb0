"""The workbench in Chromium. With GEARPROOF_PICTURES=docs/images, these tests take the docs' pictures again."""

import math
import os
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser import PHONE, assert_accessible

ROBOT = Path(__file__).parents[4] / "examples" / "robot"
PICTURES = os.environ.get("GEARPROOF_PICTURES")
DESKTOP = {"width": 1200, "height": 720}


def settled(page):
    page.locator("form[data-live]:not([data-waiting])").wait_for()


def give(place, values):
    for name, value in values.items():
        control = place.get_by_role("textbox", name=name).or_(place.get_by_role("combobox", name=name))
        if control.evaluate("control => control.tagName") == "SELECT":
            control.select_option(label=value)
        else:
            control.fill(value)


def press(page, name):
    page.get_by_role("button", name=name).first.click()


def picture(page, name, part=None):
    if PICTURES:
        if part:
            # Clear of the verdict, which stays at the top of the window.
            part.evaluate("part => part.scrollIntoView()")
        (part or page).screenshot(path=Path(PICTURES) / f"{name}.png")


def verdict(page):
    return page.get_by_role("region", name="Verdict", exact=True)


def save_as(page, machine):
    press(page, "Review and save")
    give(page, {"Machine": machine})
    press(page, "Show what changes")
    press(page, "Save the machine")
    expect(page.get_by_role("heading", level=1)).to_have_text(f"{machine}, revision A")


def test_size_a_hoist_from_nothing_on_a_phone(visit):
    page = visit("sam", "/workbench", viewport=PHONE)
    page.get_by_role("radio", name="Worm gear unit").check()
    page.get_by_role("radio", name="Mechanism").check()
    give(page, {"Mechanism": "Hoist"})
    expect(page.get_by_role("img", name="A drum of diameter D")).to_be_visible()
    expect(page.get_by_role("region", name="Still needed")).to_contain_text("Moving mass (kg)")
    give(page, {"Moving mass": "250", "Diameter": "20 cm", "Full speed v": "0,25", "Efficiency of the": "92"})
    give(page, {"Acceleration time": "1", "Time at full speed": "12", "Rest after": "600", "its own bearings": "Yes"})
    give(page, {"Input speed": "1450", "Daily": "8", "Load class": "Uniform", "Ambient": "25", "Mounting": "Standard"})
    expect(page.get_by_role("region", name="Why the nearest part")).to_contain_text("Holding a load at rest")
    give(page, {"Has a brake": "Yes"})
    # The drum turns at 23.9 rpm, so only a ratio of 60 suits this motor.
    page.get_by_role("button", name=re.compile(r"^Use \w+-60$")).first.click()
    expect(verdict(page)).to_contain_text("Pass")
    torque_nm = 250 * (9.80665 + 0.25) * 0.1 / 0.92
    expect(page.get_by_role("region", name="Margins")).to_contain_text(f"{torque_nm:.2f} Nm")
    expect(page.get_by_role("img", name="Operating points")).to_be_visible()
    for tick in range(2):
        page.get_by_role("checkbox", name="Compare").nth(tick).check()
    expect(page.get_by_role("region", name="Side by side").get_by_role("columnheader")).to_have_count(3)
    assert_accessible(page)
    settled(page)
    page.reload()
    expect(page.get_by_role("textbox", name="Diameter D")).to_have_value("20 cm")
    save_as(page, "HO-1")
    expect(verdict(page)).to_contain_text("1 reducer: 1 pass")


def test_take_a_failing_machine_to_released_as_the_tutorial_does(visit):
    page = visit("sam", viewport=DESKTOP)
    page.get_by_role("link", name="ST-2 case stacker").first.click()
    expect(page.get_by_label("Release state")).to_contain_text("Blocked")
    picture(page, "tutorial-blocked")
    page.get_by_role("link", name="Fix line 10").click()
    expect(verdict(page)).to_contain_text("Fail")
    picture(page, "tutorial-brake")
    press(page, "Apply Add a brake")
    expect(verdict(page)).to_contain_text("Pass")

    press(page, "20 Turning head")
    expect(verdict(page)).to_contain_text("Bolts of the output flange")
    give(page, {"Output flange: bolts": "8"})
    # The catalog's peak for WPU-63-100-CDH is 110 Nm.
    expect(verdict(page)).to_contain_text(f"{math.ceil(105 / 110 * 100)}%")
    give(page, {"Segment 1: Torque": "130"})
    expect(verdict(page)).to_contain_text("Fail")
    picture(page, "tutorial-limits", page.locator("#envelope"))
    for part in ("WPU-63-100-CR", "CSF-25-100-2UH"):
        page.get_by_role("checkbox", name=f"Compare {part}").check()
    comparison = page.get_by_role("region", name="Side by side")
    expect(comparison.get_by_role("columnheader")).to_have_count(3)
    assert_accessible(page)
    picture(page, "tutorial-compare", comparison)
    press(comparison, "Use WPU-63-100-CR")
    expect(verdict(page)).to_contain_text("Pass")

    press(page, "Review and save")
    expect(page.get_by_role("row", name="Has a brake")).to_contain_text("yes")
    expect(page.get_by_role("row", name="Part number")).to_contain_text("WPU-63-100-CR")
    give(page, {"Reason": "ECO-12: brake on the lift, stronger head"})
    assert_accessible(page)
    picture(page, "tutorial-review", page.locator("form.saving"))
    press(page, "Save as the next revision")
    expect(page.get_by_role("heading", level=1)).to_have_text("ST-2 case stacker, revision C")
    page.get_by_role("link", name="Machine and revisions").click()
    expect(page.get_by_label("Release state")).to_contain_text("Released")
    picture(page, "tutorial-released", page.get_by_label("Release state"))


def test_size_the_example_robot(visit):
    pytest.importorskip("mujoco")
    page = visit("sam", "/workbench/robot", viewport=DESKTOP)
    page.get_by_label("Robot model").set_input_files(ROBOT / "arm6.urdf")
    page.get_by_label("Motion", exact=True).set_input_files(ROBOT / "pick-and-place.csv")
    common = page.locator("#conditions")
    give(common, {"Ratio": "100", "Required life": "20000", "Ambient": "30", "Load class": "Uniform"})
    give(common, {"Mounting": "Horizontal"})
    give(page, {"Payload (kg)": "5"})
    base = page.get_by_role("region", name="Joint j1")
    expect(base).to_contain_text("the axis of j1 is vertical")
    give(common, {"Holds a load at rest": "Yes", "Has a brake": "Yes"})
    give(base, {"Mounting": "Output up"})
    expect(verdict(page)).to_contain_text(re.compile(r"Pass\s*6 of 6 joints have a reducer"))
    expect(page.get_by_label("Notices")).to_contain_text("Left out are friction")
    page.evaluate("scrollTo(0, 0)")
    picture(page, "workbench-robot")
    base.get_by_role("checkbox").check()
    expect(base.get_by_role("img", name="Duty cycle of")).to_be_visible()
    assert_accessible(page)
    save_as(page, "ARM-6")
    expect(verdict(page)).to_contain_text("6 reducers: 6 pass")
    page.get_by_role("link", name="Open on the workbench line j2").click()
    expect(page.get_by_text("Stored with the machine: arm6.urdf")).to_be_visible()
    expect(verdict(page)).to_contain_text("Pass")


def test_complete_a_line_by_pasting_and_typing_across_an_ended_sign_in(visit, served):
    page = visit("sam", "/machine?name=IX-4 index table")
    page.get_by_role("link", name="Complete line 2").click()
    expect(page.get_by_role("textbox", name="Segment 1: Time")).to_be_focused()
    page.evaluate(
        """text => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            document.activeElement.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
        }""",
        "0,5\t10\t3\r\n2\t0\t0\r\n0,5\t-10\t3\r\n2\t0\t0\r\n",
    )
    expect(page.get_by_role("textbox", name="Segment 3: Speed")).to_have_value("-10")

    # Each key is pressed while the answer to the one before is on its way.
    life = page.get_by_role("textbox", name="Required life")
    life.press_sequentially("1")
    page.route("**/workbench", lambda route: (life.press_sequentially("0"), route.continue_()), times=4)
    expect(life).to_have_value("10000")
    settled(page)
    expect(life).to_be_focused()
    assert "required_life_h=10000&" in page.url

    page.context.clear_cookies()
    give(page, {"Ambient": "31"})
    page.get_by_role("link", name="Sign in again").click()
    page.get_by_label("Token", exact=True).fill(served.tokens["sam"])
    page.keyboard.press("Enter")
    give(page, {"Mounting": "Horizontal"})
    expect(page.get_by_role("textbox", name="Ambient")).to_have_value("31")
    expect(verdict(page)).to_contain_text("Pass")
