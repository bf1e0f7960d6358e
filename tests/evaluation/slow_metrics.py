"""The measures once more, call by call, on the records of tests.evaluation.phasings."""

from collections import Counter, defaultdict
from itertools import pairwise


def phased_calls(records):
    """(contig, position) -> (first allele, phase set)"""
    rows = [record.split() for record in records]
    return {(row[0], int(row[1])): (row[5][0], row[5][4:]) for row in rows if "|" in row[5]}


def blocks(files, deciding):
    grouped = defaultdict(list)
    for site in files[0]:
        if all(site in calls for calls in files):
            grouped[site[0], *(calls[site][1] for calls in deciding)].append(site)
    return list(grouped.values())


def in_cis(calls, left, right):
    return calls[left][0] == calls[right][0]


def score(truth, test):
    total = Counter(het=len(truth))
    for block in blocks([truth, test], [truth, test]):
        total["phased"] += len(block) - 1
        total["blocks"] += len(block) > 1
        wrong = sum(truth[site][0] != test[site][0] for site in block)
        total["hamming"] += min(wrong, len(block) - wrong)
        switched = [in_cis(truth, *pair) != in_cis(test, *pair) for pair in pairwise(block)]
        while switched:
            if switched[:2] == [True, True]:
                total["flips"] += 1
                del switched[:2]
            else:
                total["switches"] += switched.pop(0)
    return total


def between_blocks(truth, test):
    wrong = [
        in_cis(truth, left, right) != in_cis(test, left, right)
        for block in blocks([truth, test], [truth])
        for left, right in pairwise(block)
        if test[left][1] != test[right][1]
    ]
    return len(wrong), sum(wrong)


def parent_of_origin(truth, test):
    wrong = [truth[site][0] != test[site][0] for site in truth if site in test]
    return len(wrong), sum(wrong)


def three_way(*files):
    total = Counter()
    for block in blocks(files, files):
        for pair in pairwise(block):
            phases = [in_cis(calls, *pair) for calls in files]
            alone = [index for index, phase in enumerate(phases) if phases.count(phase) == 1]
            outcomes = ("first_differs", "second_differs", "third_differs")
            total[outcomes[alone[0]] if alone else "all_agree"] += 1
    return total
