"""The page for a whole robot: a URDF, a motion and a payload give a reducer for every joint."""

from functools import partial

from fastapi import Request, Response
from markupsafe import Markup

from api.console.pages import render
from api.console.workbench.controls import families_of, in_plain_words
from api.console.workbench.draft import Draft, draft_routes
from api.console.workbench.joints import FILES, OF_A_JOINT, OF_THE_ROBOT, study_robot
from api.console.workbench.proposing import obstacles_of
from api.console.workbench.review import ACTIONS, review
from api.console.workbench.saving import Proposal, Target
from api.console.workbench.shelf import shelf
from api.service import Service
from audit.access.tokens import Token
from audit.packs.stored import active_pack
from formats.reports.envelope import envelope_plot
from formats.reports.plot import duty_plot
from rules.columns.status import worst_verdict
from rules.language.pack import Pack

PATH = "/workbench/robot"


def _answer(request: Request, service: Service, person: Token, draft: Draft) -> Response:
    pack = active_pack(service.store)
    if draft.action in ACTIONS:
        return review(request, service, person, draft, partial(_propose, pack, draft))
    robot = study_robot(pack, draft)
    conditions = [name for name in robot.controls if name not in OF_THE_ROBOT | OF_A_JOINT]
    main = [name for family in families_of(pack, "cycle") for name in pack.families[family].main_inputs]
    main += ["holds_load", "brake"]  # Most joints carry the arm at rest.
    asked = [
        name for name in dict.fromkeys([*main, *draft.get("_asked", "").split(), *robot.needs]) if name in conditions
    ]
    draft["_asked"] = " ".join(asked)
    verdicts = [joint.study.result.verdict if joint.study.result else "incomplete" for joint in robot.joints]
    return render(
        request,
        "workbench_robot.html",
        draft.refusal.status if draft.refusal else 200,
        draft=draft,
        address=draft.address(PATH),
        robot=robot,
        verdict=worst_verdict([*verdicts, *(["incomplete"] if robot.errors else [])]) if verdicts else None,
        held={name: shelf.get(draft.get(name, "")) for name in FILES},
        of_the_robot=list(OF_THE_ROBOT),
        asked=asked,
        further=sorted((name for name in conditions if name not in asked), key=lambda n: robot.controls[n].title),
        plots=lambda line: [Markup(plot) for plot in (envelope_plot(pack, line), duty_plot(line)) if plot],
        plainly=lambda text: in_plain_words(text, robot.controls),
    )


def _propose(pack: Pack, draft: Draft, target: Target) -> Proposal:
    stored = target.head.request.lines if target.head else []
    robot = study_robot(pack, draft, {line["joint"]: line["id"] for line in stored if type(line.get("joint")) is str})
    obstacles = [obstacle for joint in robot.joints for obstacle in obstacles_of(joint.study)]
    if robot.errors or not robot.joints:
        obstacles.append("The robot cannot be used as it is given. Go back to see why.")
    return Proposal(pack, target, [joint.study.typed.line for joint in robot.joints], robot.notices, (), obstacles)


router = draft_routes(PATH, _answer)
