"""From paths to a `ReadPlan`."""

from __future__ import annotations

from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import partial

from cugraph_tc._errors import InputError
from cugraph_tc._io.columns import ResultColumns, assign_columns, choose_ids
from cugraph_tc._io.formats import columnar, metis
from cugraph_tc._io.formats.recognise import TYPED_FORMATS, binary_format, text_format
from cugraph_tc._io.notes import note
from cugraph_tc._io.options import JobColumns, ReadOptions, as_list
from cugraph_tc._io.parts import ONE_GRAPH, Part, Rows, open_content
from cugraph_tc._io.plan import ReadPlan
from cugraph_tc._io.sampling import sample_parts, share_a_value
from cugraph_tc._io.sources.partitions import partition_keys
from cugraph_tc._io.sources.paths import Paths, display_name, list_files
from cugraph_tc._io.sources.source import Source, is_read_once
from cugraph_tc._io.text.header import Hints
from cugraph_tc._io.text.lines import can_cut_at_line_ends
from cugraph_tc._io.text.sniff import sniff
from cugraph_tc._io.text.top import read_top

# To confirm a doubt about two columns, planning reads them whole if the files are no larger.
_MOST_CONFIRMED_BYTES = 2**28


def plan_read(paths: Paths, options: ReadOptions, job: JobColumns, stack: ExitStack) -> ReadPlan:
    """Decide how to read some files. What stays open for the reading closes with `stack`."""
    name = display_name(paths)
    parts = _inspect_all(paths, options, job, stack)
    if parts[0].format not in ("edgelist", *TYPED_FORMATS):
        _refuse_id_options(parts[0])
        needed = frozenset([*(job.needed or ()), *job.reserved, *job.group_keys])
        return ReadPlan(name, parts, ResultColumns(needed=None if job.needed is None else needed))

    # An empty part often has no header, or wrong types.
    parts = [part for part in parts if part.has_rows] or [max(parts, key=lambda p: p.has_titles)]
    leader = parts[0]
    is_small = sum(part.packed_size for part in parts) <= _MOST_CONFIRMED_BYTES
    confirm = partial(share_a_value, parts) if is_small else None
    ids = choose_ids(leader, job, partial(sample_parts, parts, stack), confirm)
    columns = assign_columns(parts, leader, ids, job)
    schema = columnar.common_schema(parts, columns) if leader.format in TYPED_FORMATS else None
    return ReadPlan(name, parts, columns, schema)


def _inspect_all(
    paths: Paths, options: ReadOptions, job: JobColumns, stack: ExitStack
) -> list[Part]:
    files = list_files(paths, options.storage_options)
    keys = partition_keys(paths, files)
    parts: list[Part] = []
    id_titles = frozenset(name for end in job.preferred_ids or () for name in as_list(end))
    hints = Hints(None, tuple(keys), frozenset([*job.reserved, *job.group_keys]), id_titles)
    for number, file in enumerate(files):
        own_keys = {name: values[number] for name, values in keys.items()}
        with ExitStack() as own_stack:
            source, own_options = open_content(file, options, own_stack)
            part = Part(file, source.name, "edgelist", own_options, packed_size=source.packed_size)
            part = _inspect(part, source, hints, is_alone=len(files) == 1)
            if len(files) == 1 or is_read_once(file):
                part.source = source
                stack.enter_context(own_stack.pop_all())
        part.keys = {name: value for name, value in own_keys.items() if name not in part.names}
        parts.append(part)
        if hints.first_part is None and part.has_rows:
            hints = hints._replace(first_part=part.dialect)

    typed = [part for part in parts if part.format in TYPED_FORMATS]
    if typed and any(part.has_rows and part.dialect is not None for part in parts):
        raise InputError(
            f"{display_name(paths)}: text files stand beside {typed[0].name}; {ONE_GRAPH}"
        )
    return typed or parts


def _inspect(
    part: Part,
    source: Source,
    hints: Hints,
    is_alone: bool,
) -> Part:
    """The part with its format and its columns, as the top of the file shows them."""
    options = part.options
    if typed_format := binary_format(source):
        return columnar.inspect(replace(part, format=typed_format), source)
    top = read_top(source, options)
    if (own_format := text_format(source, top, options)) != "edgelist":
        if not is_alone:
            raise InputError(f"{part.name}: this is a whole graph, not a part; name one file")
        return replace(part, format=own_format)
    if is_alone and options.file_format is None and metis.may_be_metis(top):
        # An edge list does not meet the sizes of a METIS header by chance.
        with suppress(InputError):
            loaded = Rows(*metis.read_metis(source, top, options))
            note(f"{part.name}: read as METIS; file_format='edgelist' overrides that")
            return replace(part, format="metis", loaded=loaded)
    dialect = sniff(part.name, top, options, hints)
    can_be_cut = source.path is not None and can_cut_at_line_ends(source, options)
    return replace(
        part,
        dialect=dialect,
        stored_names=dialect.names,
        has_rows=dialect.has_rows,
        can_be_cut=can_be_cut and not dialect.bipartite,
    )


def _refuse_id_options(part: Part) -> None:
    options = part.options
    if options.source not in (None, "src") or options.destination not in (None, "dst"):
        raise InputError(
            f"{part.name}: the format fixes the ids as src and dst; drop source= and destination="
        )
    if options.id_type == "text" and part.format in ("mtx", "metis"):
        raise InputError(f"{part.name}: the format fixes the ids as integers; drop id_type=")
