"""Each check yields what is wrong, and nothing once it holds."""

from collections.abc import Iterator

from .network import next_hops
from .packets import hops_to_root
from .planner import Plan
from .topology import ROOT, Link, towards


def plan_spans(plan: Plan, nodes: set[int], links: set[Link]) -> Iterator[str]:
    """The plan is a tree of working links over just the working nodes."""
    for node in nodes ^ towards(ROOT, plan.parents.items()).keys():
        yield f"the plan {'lacks' if node in nodes else 'still has'} node {node}"
    for node, parent in plan.parents.items():
        if (node, parent) not in links and (parent, node) not in links:
            yield f"the plan has the link {node}-{parent}, which does not work"


def routes_follow(plan: Plan, nodes: set[int]) -> Iterator[str]:
    """Every kernel's route to every node is the tree's."""
    tables = {node: next_hops(node) for node in nodes}
    for target in nodes:
        paths = towards(target, plan.parents.items())
        for node in nodes - {target}:
            found = tables[node].get(target)
            if node not in paths or found != paths[node][0]:
                yield f"node {node} reaches {target} through {found}, not along {paths.get(node)}"


def packets_arrive(nodes: set[int], links: set[Link]) -> Iterator[str]:
    """Each node's packet reaches the root in the fewest hops that these links allow."""
    paths, arrived = towards(ROOT, links), hops_to_root(nodes - {ROOT})
    for node in nodes - {ROOT}:
        if node not in arrived:
            yield f"the packet from node {node} was lost"
        elif node not in paths or arrived[node] != len(paths[node]):
            yield f"the packet from node {node} took {arrived[node]} hops, not {paths.get(node)}"
