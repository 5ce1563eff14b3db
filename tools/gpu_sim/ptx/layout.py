"""Order a kernel's basic blocks so that divergent lanes meet again where hardware joins them.

A warp always runs the lanes that stand earliest in the code. That joins them at the first common
block, provided that every block comes after its predecessors, that a loop is contiguous, and that
all ways back to its head pass through one block at its end. NVVM's own order promises none of it.
"""

import networkx as nx

from tools.gpu_sim.ptx.parser import Statement


def in_convergent_order(statements):
    blocks = _basic_blocks(statements)
    flow = nx.DiGraph()
    flow.add_nodes_from(blocks)
    for name, block in blocks.items():
        flow.add_edges_from((name, jump.operands[0]) for jump in block if _is_jump(jump))
    entry = next(iter(blocks))
    flow = flow.subgraph(nx.descendants(flow, entry) | {entry})
    rank = {name: position for position, name in enumerate(blocks)}

    def arrange(graph):
        parts = nx.condensation(graph)
        members = nx.get_node_attributes(parts, "members")
        for part in nx.lexicographical_topological_sort(
            parts, key=lambda part: min(map(rank.get, members[part]))
        ):
            names = members[part]
            entered = [name for name in names if set(flow.predecessors(name)) - names]
            head = min(entered or names, key=rank.get)
            if len(names) == 1 and not graph.has_edge(head, head):
                yield Statement("label", [head], cost=0)
                yield from blocks[head]
                continue
            loop = graph.subgraph(names).copy()
            latch = f"{head}_again"
            for name in list(loop.predecessors(head)):
                loop.remove_edge(name, head)
                for jump in blocks[name]:
                    if _is_jump(jump) and jump.operands == [head]:
                        jump.operands = [latch]
            yield from arrange(loop)
            yield Statement("label", [latch], cost=0)
            yield Statement("bra", [head], cost=0)

    return list(arrange(flow))


def _is_jump(statement):
    return statement.opcode in ("bra", "bra.uni")


def _basic_blocks(statements):
    """Blocks by label, each ending in an explicit jump or exit."""
    blocks = {"$entry": []}
    block = blocks["$entry"]

    def begin(name):
        last = block[-1] if block else None
        if not last or last.guard or not (_is_jump(last) or last.opcode in ("ret", "exit")):
            block.append(Statement("bra", [name], cost=0))
        return blocks.setdefault(name, [])

    for position, statement in enumerate(statements):
        if statement.opcode == "label":
            block = begin(statement.operands[0])
            continue
        if block and (_is_jump(block[-1]) or block[-1].opcode in ("ret", "exit")):
            if block[-1].guard and _is_jump(statement) and not statement.guard:
                # The pair is one two-way branch, which machine code makes with one instruction.
                statement.cost = 0
            else:
                block = begin(f"$after_{position}")
        block.append(statement)
    return blocks
