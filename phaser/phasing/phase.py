"""The fifth stage: each part is phased by its method, and their outcomes become one."""

from collections.abc import Sequence

from phaser.data.outcome import Outcome, Reason, Verdicts
from phaser.errors import TooLargeError, some_of
from phaser.phasing.evidence.kind import Witness
from phaser.phasing.methods import default, one_parent, paper
from phaser.phasing.part import Method, Plan, Reads
from phaser.phasing.setting import Setting

METHODS = {
    Method.DEFAULT: default.phase,
    Method.PAPER: paper.phase,
    Method.ONE_PARENT: one_parent.phase,
}


def phase(
    plan: Plan, reads: dict[int, Reads], witnesses: Sequence[Witness], setting: Setting
) -> Outcome:
    usable = {
        person: own._replace(matrix=own.matrix.at(~plan.aside[:, person]))
        for person, own in reads.items()
    }
    try:
        joint = METHODS[plan.joint.method](plan.joint, usable, witnesses, setting)
        alone = [
            METHODS[part.method](
                part, {0: reads[person].among(kept)} if person in reads else {}, witnesses, setting
            )
            for person, kept, part in plan.alone
        ]
    except TooLargeError as error:
        place = f"{some_of(plan.family.samples, 3)} on {plan.variants.contig}"
        raise TooLargeError(f"{place}: {error}") from None

    verdicts = Verdicts.plain(plan.sites.genotypes, Reason.SKIPPED).where(
        plan.aside, joint.verdicts
    )
    phase_sets, cost, counts = dict(joint.phase_sets), joint.cost, joint.counts.copy()
    for (person, kept, _), own in zip(plan.alone, alone, strict=True):
        phase_sets[person] = phase_sets[person].with_sets(own.phase_sets[0], kept)
        verdicts.reasons[kept, person] = own.verdicts.reasons[:, 0]
        verdicts.misread[kept, person] = own.verdicts.misread[:, 0]
        cost += own.cost
        counts.update(own.counts)
    return joint._replace(verdicts=verdicts, phase_sets=phase_sets, cost=cost, counts=counts)
